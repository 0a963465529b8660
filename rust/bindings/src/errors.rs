//! The exception classes, one for each kind of error.

use pyo3::create_exception;
use pyo3::exceptions::{PyException, PyKeyboardInterrupt};
use pyo3::prelude::*;
use treebridge::error::{Error, Kind};

create_exception!(
    treebridge,
    TreebridgeError,
    PyException,
    "The base of every error that treebridge raises."
);
create_exception!(treebridge, FormatError, TreebridgeError, "Input that is not well formed.");
create_exception!(
    treebridge,
    GrammarError,
    TreebridgeError,
    "A grammar that cannot be read or used."
);
create_exception!(
    treebridge,
    ModelError,
    TreebridgeError,
    "A model that is missing, damaged or too new."
);
create_exception!(
    treebridge,
    LimitError,
    TreebridgeError,
    "Input past a limit that can be raised."
);
create_exception!(
    treebridge,
    NoParseError,
    TreebridgeError,
    "A sentence that the grammar rejects."
);

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error.kind {
        Kind::Format => FormatError::new_err(message),
        Kind::Grammar => GrammarError::new_err(message),
        Kind::Model => ModelError::new_err(message),
        Kind::Limit => LimitError::new_err(message),
        Kind::NoParse => NoParseError::new_err(message),
        Kind::Usage | Kind::Io | Kind::Bug => TreebridgeError::new_err(message),
        Kind::Interrupted => PyKeyboardInterrupt::new_err(()),
    }
}

pub trait Raise<T> {
    fn raise(self) -> PyResult<T>;
}

impl<T> Raise<T> for Result<T, Error> {
    fn raise(self) -> PyResult<T> {
        self.map_err(exception)
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    let py = module.py();
    let classes = [
        py.get_type::<TreebridgeError>(),
        py.get_type::<FormatError>(),
        py.get_type::<GrammarError>(),
        py.get_type::<ModelError>(),
        py.get_type::<LimitError>(),
        py.get_type::<NoParseError>(),
    ];
    classes.into_iter().try_for_each(|class| module.add(class.name()?, class))
}
