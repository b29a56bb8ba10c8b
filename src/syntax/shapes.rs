//! Patterns for the shapes that some code never meets. A match names them in place of `_`,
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

/// What only a signature brings.
macro_rules! declared_shape {
    () => {
        Shape::Integer(_)
            | Shape::Constant(_)
            | Shape::Constructor(..)
            | Shape::Spine(..)
            | Shape::Binder(..)
    };
}

pub(crate) use {declared_shape, drawn_shape, esc_shape};
