use std::ops::{Index, IndexMut};
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Tick;

/// A square matrix over the nodes, indexed `matrix[(from, to)]`.
///
/// Clones share their cells until one is changed: at 5,000 customers a copy takes 200 MB.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Matrix {
    size: usize,
    #[serde(serialize_with = "write_cells", deserialize_with = "read_cells")]
    cells: Arc<[Tick]>,
}

impl Matrix {
    /// The matrix of `size` rows whose cells `cell(from, to)` gives, asked row after row.
    pub fn from_fn(size: usize, mut cell: impl FnMut(usize, usize) -> Tick) -> Self {
        // By way of a `Vec`, the cells would be held twice.
        let mut matrix = Self { size, cells: std::iter::repeat_n(0, size * size).collect() };
        for (from, row) in matrix.cells_mut().chunks_mut(size.max(1)).enumerate() {
            row.iter_mut().enumerate().for_each(|(to, place)| *place = cell(from, to));
        }
        matrix
    }

    /// All cells, row after row.
    pub fn cells(&self) -> &[Tick] {
        &self.cells
    }

    /// The cells from one node to every node.
    #[inline]
    pub fn row(&self, from: usize) -> &[Tick] {
        &self.cells[from * self.size..][..self.size]
    }

    #[inline]
    pub(crate) fn cells_mut(&mut self) -> &mut [Tick] {
        Arc::make_mut(&mut self.cells)
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = Tick;
    #[inline]
    fn index(&self, (from, to): (usize, usize)) -> &Tick {
        &self.cells[from * self.size + to]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, (from, to): (usize, usize)) -> &mut Tick {
        let place = from * self.size + to;
        &mut self.cells_mut()[place]
    }
}

fn write_cells<S: Serializer>(cells: &[Tick], serializer: S) -> Result<S::Ok, S::Error> {
    cells.serialize(serializer)
}

fn read_cells<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Arc<[Tick]>, D::Error> {
    Vec::deserialize(deserializer).map(Arc::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clone_shares_its_cells_until_it_is_changed() {
        let matrix = Matrix::from_fn(2, |from, to| (10 * from + to) as Tick);
        let mut clone = matrix.clone();
        assert!(std::ptr::eq(matrix.cells(), clone.cells()));
        clone[(1, 0)] = 7;
        assert_eq!(matrix.cells(), [0, 1, 10, 11]);
        assert_eq!(clone.cells(), [0, 1, 7, 11]);
    }
}
