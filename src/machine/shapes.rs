//! Patterns for the shapes that a machine's code cannot have. A match names them in place of `_`,
//! so that a new kind of term is a compile error until it is handled.

/// The constructors that only ESC terms have.
macro_rules! esc_shape {
    () => {
        Shape::Bang(_) | Shape::Cut(..) | Shape::Subtraction(..) | Shape::Dereliction(..)
    };
}

/// What only a drawing has, and no term that is run.
macro_rules! drawn_shape {
    () => {
        Shape::Hole(_) | Shape::Window(_)
    };
}

pub(super) use {drawn_shape, esc_shape};
