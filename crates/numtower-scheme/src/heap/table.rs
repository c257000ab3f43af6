//! Entries by number, where a number is used again once its entry has gone.

use std::ops::{Index, IndexMut};

pub struct Table<T> {
    entries: Vec<Option<T>>,
    vacant: Vec<u32>,
}

impl<T> Default for Table<T> {
    fn default() -> Table<T> {
        let (entries, vacant) = Default::default();
        Table { entries, vacant }
    }
}

impl<T> Table<T> {
    pub fn add(&mut self, entry: T) -> u32 {
        let number = self.vacant.pop().unwrap_or_else(|| {
            self.entries.push(None);
            self.entries.len() as u32 - 1
        });
        self.entries[number as usize] = Some(entry);
        number
    }

    #[inline]
    pub fn get(&self, number: u32) -> Option<&T> {
        self.entries.get(number as usize)?.as_ref()
    }

    pub fn remove(&mut self, number: u32) -> Option<T> {
        let entry = self.entries.get_mut(number as usize)?.take()?;
        self.vacant.push(number);
        Some(entry)
    }

    /// Drops the entries that are not wanted. Low numbers are used again first, so that it can shrink.
    pub fn retain(&mut self, mut is_wanted: impl FnMut(u32, &mut T) -> bool) {
        for (entry, number) in self.entries.iter_mut().zip(0..) {
            entry.take_if(|entry| !is_wanted(number, entry));
        }
        let length = self.entries.iter().rposition(Option::is_some);
        let length = length.map_or(0, |last| last + 1);
        self.entries.truncate(length);
        self.entries.shrink_to(2 * length);
        let numbers = (0..length as u32).rev();
        self.vacant = numbers.filter(|&at| self.get(at).is_none()).collect();
    }
}

impl<T> Index<u32> for Table<T> {
    type Output = T;
    #[inline]
    fn index(&self, number: u32) -> &T {
        self.get(number).expect("whoever has a number keeps it")
    }
}

impl<T> IndexMut<u32> for Table<T> {
    #[inline]
    fn index_mut(&mut self, number: u32) -> &mut T {
        let entry = self.entries[number as usize].as_mut();
        entry.expect("whoever has a number keeps it")
    }
}
