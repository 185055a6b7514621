//! Keeps a record and its type in the model in step.

/// Converts both ways between a record and a type of the model with the same variants, or the same fields. When the
/// model changes, this stops compiling, and the file's format does not change unnoticed.
macro_rules! mirror {
    (enum $record:ident, $model:ident: $($variant:ident $(($($part:ident),*))?),*) => {
        impl From<$model> for $record {
            fn from(value: $model) -> Self {
                match value { $($model::$variant $(($($part),*))? => Self::$variant $(($($part.into()),*))?,)* }
            }
        }

        impl From<$record> for $model {
            fn from(value: $record) -> Self {
                match value { $($record::$variant $(($($part),*))? => Self::$variant $(($($part.into()),*))?,)* }
            }
        }
    };
    (struct $record:ident, $model:ident: $($field:ident),*) => {
        impl From<$model> for $record {
            fn from($model { $($field),* }: $model) -> Self {
                Self { $($field: $field.into()),* }
            }
        }

        impl From<$record> for $model {
            fn from($record { $($field),* }: $record) -> Self {
                Self { $($field: $field.into()),* }
            }
        }
    };
}
pub(super) use mirror;
