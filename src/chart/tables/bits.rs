//! Matrices of bits, a row for each set.

use crate::solve::Digraph;

/// The bits of one matrix: 16 MB. A larger one is folded, so that several members share a bit.
/// The sets then hold more than they should, which only weakens a filter.
const MOST_BITS: usize = 1 << 27;

#[inline]
pub(in crate::chart) fn has_bit(row: &[u64], bit: u32) -> bool {
    row[bit as usize / 64] >> (bit % 64) & 1 != 0
}

#[derive(Default)]
pub(in crate::chart) struct Matrix {
    words: Vec<u64>,
    /// The words in a row.
    width: usize,
    rows: usize,
}

impl Matrix {
    /// How many of the `wanted` columns a matrix with so many rows can afford.
    pub(super) fn columns_for(rows: usize, wanted: usize) -> u32 {
        wanted.clamp(1, (MOST_BITS / rows.max(1)).max(64)) as u32
    }

    pub(super) fn new(rows: usize, columns: u32) -> Self {
        let width = (columns as usize).div_ceil(64);
        Self {
            words: vec![0; rows * width],
            width,
            rows,
        }
    }

    pub(in crate::chart) fn rows(&self) -> usize {
        self.rows
    }

    pub(in crate::chart) fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub(in crate::chart) fn row(&self, row: u32) -> &[u64] {
        &self.words[row as usize * self.width..][..self.width]
    }

    fn row_mut(&mut self, row: u32) -> &mut [u64] {
        &mut self.words[row as usize * self.width..][..self.width]
    }

    pub(super) fn set(&mut self, row: u32, bit: u32) {
        self.row_mut(row)[bit as usize / 64] |= 1 << (bit % 64);
    }

    pub(super) fn fill(&mut self, row: u32) {
        self.row_mut(row).fill(u64::MAX);
    }

    /// Sets every bit but the first, which stands for the end of the input.
    pub(super) fn fill_words(&mut self, row: u32) {
        let end = self.row(row)[0] & 1;
        self.fill(row);
        self.row_mut(row)[0] = !1 | end;
    }

    pub(super) fn add(&mut self, row: u32, bits: &[u64]) {
        self.row_mut(row)
            .iter_mut()
            .zip(bits)
            .for_each(|(word, more)| *word |= more);
    }

    fn add_row(&mut self, row: u32, other: u32) {
        let [row, other] =
            [row, other].map(|row| row as usize * self.width..(row as usize + 1) * self.width);
        if let Ok([row, other]) = self.words.get_disjoint_mut([row, other]) {
            row.iter_mut()
                .zip(other)
                .for_each(|(word, more)| *word |= *more);
        }
    }

    /// Adds to each row of each matrix all the rows that the graph leads to from it.
    pub(super) fn close(matrices: &mut [&mut Self], graph: &Digraph) {
        let components = graph.components();
        let mut added_to = vec![u32::MAX; graph.len()];
        for matrix in matrices {
            added_to.fill(u32::MAX);
            for members in components.iter() {
                let leader = members[0];
                let targets = members.iter().flat_map(|&member| graph.from(member));
                for &other in members[1..].iter().chain(targets) {
                    if std::mem::replace(&mut added_to[other as usize], leader) != leader {
                        matrix.add_row(leader, other);
                    }
                }
                members[1..]
                    .iter()
                    .for_each(|&member| matrix.add_row(member, leader));
            }
        }
    }

    pub(super) fn transposed(&self) -> Self {
        let mut result = Self::new(self.width * 64, self.rows as u32);
        for (row_block, column_block) in
            (0..result.width).flat_map(|r| (0..self.width).map(move |c| (r, c)))
        {
            let at = |row: usize| {
                self.words
                    .get((row_block * 64 + row) * self.width + column_block)
            };
            let mut block: [u64; 64] = std::array::from_fn(|row| at(row).copied().unwrap_or(0));
            if block != [0; 64] {
                transpose(&mut block);
                for (column, word) in block.into_iter().enumerate() {
                    result.words[(column_block * 64 + column) * result.width + row_block] = word;
                }
            }
        }
        result
    }
}

/// Swaps the off-diagonal quarters of ever smaller squares.
fn transpose(block: &mut [u64; 64]) {
    let mut mask = u64::MAX;
    for size in [32, 16, 8, 4, 2, 1] {
        mask ^= mask << size;
        for square in block.chunks_exact_mut(2 * size) {
            let (upper, lower) = square.split_at_mut(size);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let difference = (*upper >> size ^ *lower) & mask;
                *upper ^= difference << size;
                *lower ^= difference;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn transposing_swaps_rows_and_columns() {
        let is_set = |row: u32, column: u32| (row * 31 + column * column).is_multiple_of(7);
        let cells = || (0..150).flat_map(|row| (0..70).map(move |column| (row, column)));
        let mut matrix = Matrix::new(150, 70);
        cells()
            .filter(|&(row, column)| is_set(row, column))
            .for_each(|(row, column)| matrix.set(row, column));
        let transposed = matrix.transposed();
        for (row, column) in cells() {
            assert_eq!(has_bit(transposed.row(column), row), is_set(row, column));
        }
    }
}
