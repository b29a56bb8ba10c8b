//! Why a command, or a load, was refused.

use crate::engine::Unfit;
use crate::engine::condition::ConditionError;
use crate::syntax::SyntaxError;

#[derive(Debug, thiserror::Error)]
pub(crate) enum CommandError {
    #[error("{0}")]
    Invalid(String),
    #[error("loading was cancelled")]
    Cancelled,
    #[error(transparent)]
    Syntax(#[from] SyntaxError),
    #[error(transparent)]
    Condition(#[from] ConditionError),
    #[error(transparent)]
    Unfit(#[from] Unfit),
}

impl CommandError {
    pub fn new(message: impl Into<String>) -> CommandError {
        CommandError::Invalid(message.into())
    }

    pub fn caused_by(error: impl std::error::Error) -> CommandError {
        CommandError::Invalid(error.to_string())
    }
}
