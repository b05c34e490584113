//! Tool-life groups: G10 L3 loads them, and Tgg99 takes the first tool of a group that is not spent.

use std::collections::BTreeMap;

use crate::kit::{Block, Context, Outcome};

const MAX_TOOLS: usize = 8;

struct Member {
    /// Its T word.
    digits: u16,
    life: f64,
    used: f64,
    counts_uses: bool,
}

#[derive(Default)]
pub(super) struct ToolLife {
    groups: BTreeMap<u16, Vec<Member>>,
    /// Between G10 L3 and G11: the group being filled.
    loading: Option<Option<u16>>,
    /// The group and member in use, and the feed time when it was taken.
    active: Option<(u16, usize, f64)>,
}

impl ToolLife {
    /// Takes a block that belongs to the loading of groups, and says whether it did.
    pub fn load(&mut self, block: &mut Block) -> Outcome<bool> {
        let code = block.g(&[10., 11.]);
        match (code, self.loading) {
            (Some(10), _) if block.value('L') != Some(3.0) => {
                return Err(block.fault_at("G", "this control has only G10 L3"));
            }
            (Some(10), _) => *self = Self { loading: Some(None), ..Self::default() },
            (Some(_), _) => self.loading = None,
            (None, None) => return Ok(false),
            (None, Some(group)) => {
                let group = block.take_whole('P', 1..=32)?.map(|group| group as u16).or(group);
                self.loading = Some(group);
                if let Some(digits) = block.take_whole('T', 0..=9999)? {
                    let members = self
                        .groups
                        .entry(group.ok_or_else(|| block.fault_at("T", "P has to name a group first"))?)
                        .or_default();
                    if members.len() == MAX_TOOLS {
                        return Err(block.fault_at("T", format!("a group holds at most {MAX_TOOLS} tools")));
                    }
                    let (life, counts_uses) = (block.take_unsigned('L')?.unwrap_or(0.0), block.label() == Some(1.0));
                    members.push(Member { digits: digits as u16, life, used: 0.0, counts_uses });
                }
            }
        }
        Ok(true)
    }

    /// The T word that `digits` stands for.
    pub fn resolve(&mut self, digits: u16, cx: &Context) -> Result<u16, String> {
        let (group, offset) = (digits / 100, digits % 100);
        if offset == 88 && self.groups.contains_key(&group) {
            return Ok(cx.tool * 100);
        }
        if let Some((group, index, since)) = self.active.take()
            && let Some(member) = self.groups.get_mut(&group).map(|members| &mut members[index])
        {
            let minutes = cx.feed_minutes - since;
            member.used += if member.counts_uses { f64::from(minutes > 0.0) } else { minutes };
        }
        let Some(members) = self.groups.get(&group).filter(|_| offset == 99) else { return Ok(digits) };
        // A life of 0 is not counted.
        let index = members.iter().position(|member| member.life == 0.0 || member.used < member.life);
        let index = index.ok_or_else(|| format!("every tool of group {group} is spent"))?;
        self.active = Some((group, index, cx.feed_minutes));
        Ok(members[index].digits)
    }
}
