//! Checking each step only once during a search.

use std::cell::RefCell;
use std::rc::Rc;

use ramanujan_checker::{Atom, Quotient, Reader, Refusal, Step};

type Outcome = Result<Rc<(Atom, Quotient)>, Refusal>;

pub(crate) struct Memo<'a> {
    pub(crate) reader: Reader<'a>,
    /// The equation that is assumed, if one is.
    pub(crate) given: Option<String>,
    seen: RefCell<Vec<(Step, Outcome)>>,
}

impl<'a> Memo<'a> {
    pub(crate) fn new(reader: Reader<'a>, given: Option<String>) -> Self {
        Self { reader, given, seen: RefCell::default() }
    }

    pub(crate) fn step(&self, step: &Step) -> Outcome {
        if let Some((_, outcome)) = self.seen.borrow().iter().find(|(seen, _)| seen == step) {
            return outcome.clone();
        }
        let outcome = self.reader.step(step, self.given.as_deref()).map(Rc::new);
        self.seen.borrow_mut().push((step.clone(), outcome.clone()));
        outcome
    }
}
