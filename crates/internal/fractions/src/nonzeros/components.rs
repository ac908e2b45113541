//! The parts of the graph of a matrix, in time that follows its nonzeros.

use super::Nonzeros;
use crate::graph;

const UNSEEN: u32 = u32::MAX;

impl Nonzeros {
    /// The index sets of the independent diagonal blocks, each sorted, in the order of their least indices.
    pub fn blocks(&self) -> Vec<Vec<usize>> {
        if self.is_full() && self.order() > 0 {
            return vec![(0..self.order()).collect()];
        }
        graph::joined_parts(self.order(), self.entries().map(|(i, j, _)| (i, j)))
    }

    /// The strong components, each after all whose columns its rows have entries in.
    pub fn ordered_components(&self) -> Vec<Vec<usize>> {
        let mut blocks = self.strong_components();
        if blocks.len() == 1 {
            return blocks;
        }
        let block_of = graph::part_numbers(self.order(), &blocks);
        let mut users = vec![Vec::new(); blocks.len()];
        let mut waiting_for = vec![0; blocks.len()];
        for (i, j, _) in self.entries().filter(|&(i, j, _)| block_of[i] != block_of[j]) {
            users[block_of[j]].push(block_of[i]);
            waiting_for[block_of[i]] += 1;
        }
        let mut ready: Vec<usize> = (0..blocks.len()).filter(|&at| waiting_for[at] == 0).collect();
        let mut ordered = Vec::new();
        while let Some(at) = ready.pop() {
            ordered.push(std::mem::take(&mut blocks[at]));
            for &user in &users[at] {
                waiting_for[user] -= 1;
                ready.extend((waiting_for[user] == 0).then_some(user));
            }
        }
        ordered
    }

    /// The strong components, each sorted, in the order of their least indices.
    pub fn strong_components(&self) -> Vec<Vec<usize>> {
        if self.is_full() {
            return self.blocks();
        }
        // Tarjan's search without recursion. An index is finished once it has a leader.
        let order = self.order();
        let (mut lowest, mut leader) = (vec![UNSEEN; order], vec![UNSEEN; order]);
        let (mut path, mut waiting) = (Vec::<(u32, u32, usize)>::new(), Vec::new());
        for root in 0..order as u32 {
            let mut entered = Some(root).filter(|_| lowest[root as usize] == UNSEEN);
            loop {
                if let Some(i) = entered.take() {
                    lowest[i as usize] = waiting.len() as u32;
                    path.push((i, waiting.len() as u32, self.starts[i as usize]));
                    waiting.push(i);
                }
                let Some((i, depth, at)) = path.last_mut() else { break };
                let i = *i as usize;
                if *at == self.starts[i + 1] {
                    if lowest[i] == *depth {
                        waiting.drain(*depth as usize..).for_each(|j| leader[j as usize] = i as u32);
                    }
                    path.pop();
                    continue;
                }
                let j = self.columns[*at] as usize;
                if lowest[j] == UNSEEN {
                    entered = Some(j as u32);
                    continue;
                }
                if leader[j] == UNSEEN {
                    lowest[i] = lowest[i].min(lowest[j]);
                }
                *at += 1;
            }
        }
        graph::by_leader(order, |i| leader[i] as usize)
    }
}
