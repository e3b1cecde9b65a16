//! One engine for all the decoders of a grammar and a vocabulary, under the limit `cache-bytes`.
//!
//! An engine's tables refer to each other by number, so nothing can be dropped from them. An engine that outgrows
//! the limit is dropped whole: the grammar forgets it, and each decoder reads its text again in the next one. The
//! same happens to an engine whose work an error or a panic has cut short.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock, Weak};

use super::engine::Engine;
use super::meter::Meter;
use super::vocabulary::{Tables, Vocabulary};
use crate::error::{Error, Limit};
use crate::grammar::Grammar;

/// The entry in a grammar's cache.
#[derive(Default)]
struct Current(Mutex<Vec<Arc<SharedEngine>>>);

pub struct SharedEngine {
    /// It is weak, so that a grammar does not keep every vocabulary that it has met.
    vocabulary: Weak<Tables>,
    engine: RwLock<Engine>,
    bytes: AtomicUsize,
    /// It is set and read under the engine's lock, or as a hint.
    is_broken: AtomicBool,
}

impl SharedEngine {
    /// The engine that the grammar has for this vocabulary, or a new one.
    pub fn of(grammar: &Grammar, vocabulary: &Vocabulary) -> Result<Arc<Self>, Error> {
        let current = grammar.cache().get_or_make(Current::default);
        let mut engines = current.0.lock().unwrap_or_else(PoisonError::into_inner);
        engines.retain(|engine| engine.is_worth_keeping(grammar));
        let vocabulary_tables = Arc::downgrade(&vocabulary.tables);
        if let Some(engine) = engines.iter().find(|engine| engine.vocabulary.ptr_eq(&vocabulary_tables)) {
            return Ok(engine.clone());
        }
        let engine = Arc::new(Self {
            vocabulary: vocabulary_tables,
            engine: RwLock::new(Engine::new(grammar.model(), vocabulary)?),
            bytes: AtomicUsize::new(0),
            is_broken: AtomicBool::new(false),
        });
        engines.push(engine.clone());
        Ok(engine)
    }

    /// An estimate of what it holds, beyond tables of the size of the grammar.
    pub fn bytes(&self) -> usize {
        self.bytes.load(Ordering::Relaxed)
    }

    /// Looks something up. Other threads may do so meanwhile.
    #[inline]
    pub fn read<T>(&self, look_up: impl FnOnce(&Engine) -> Option<T>) -> Option<T> {
        // What an engine has finished is right, even if it is broken.
        look_up(&*self.engine.read().ok()?)
    }

    /// Computes something. Gives `None`, without calling `work`, if the engine is broken.
    pub fn write<T>(
        &self,
        grammar: &Grammar,
        work: impl FnOnce(&mut Engine, &mut Meter<'_>) -> Result<T, Error>,
    ) -> Option<Result<T, Error>> {
        let mut engine = self.engine.write().ok().filter(|_| !self.is_broken.load(Ordering::Relaxed))?;
        let mut meter = Meter::new(grammar.limits());
        let outcome = work(&mut engine, &mut meter);
        self.bytes.store(self.bytes() + meter.bytes(), Ordering::Relaxed);
        self.is_broken.store(outcome.is_err(), Ordering::Relaxed);
        drop(engine);
        if !self.is_worth_keeping(grammar) {
            let current = grammar.cache().get_or_make(Current::default);
            current.0.lock().unwrap_or_else(PoisonError::into_inner).retain(|engine| engine.is_worth_keeping(grammar));
        }
        Some(outcome)
    }

    fn is_worth_keeping(&self, grammar: &Grammar) -> bool {
        self.bytes() as u64 <= grammar.limits().get(Limit::CacheBytes)
            && !self.is_broken.load(Ordering::Relaxed)
            && !self.engine.is_poisoned()
            && self.vocabulary.strong_count() > 0
    }
}
