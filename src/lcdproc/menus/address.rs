//! IP addresses as the editor shows them, with every group padded to the same number of digits.

pub struct AddressSyntax {
    groups: usize,
    digits: usize,
    radix: u32,
    max: u32,
    separator: char,
}

const V4: AddressSyntax = AddressSyntax { groups: 4, digits: 3, radix: 10, max: 255, separator: '.' };
const V6: AddressSyntax = AddressSyntax { groups: 8, digits: 4, radix: 16, max: 0xffff, separator: ':' };

impl AddressSyntax {
    pub fn of(is_v6: bool) -> Self {
        if is_v6 { V6 } else { V4 }
    }

    /// Returns `None` if `address` is not valid. As in LCDd, `::` is not.
    pub fn padded(&self, address: &str) -> Option<String> {
        Some(self.join(&self.parse(address)?, self.digits))
    }

    pub fn unpadded(&self, address: &str) -> Option<String> {
        Some(self.join(&self.parse(address)?, 1))
    }

    pub fn zeros(&self) -> String {
        self.join(&vec![0; self.groups], self.digits)
    }

    /// Adds or subtracts the weight of the digit at `position`. A group that leaves its range goes to the other end.
    pub fn step(&self, padded: &str, position: usize, increase: bool) -> Option<String> {
        let mut groups = self.parse(padded)?;
        let group = groups.get_mut(position / (self.digits + 1))?;
        let exponent = (self.digits - 1).checked_sub(position % (self.digits + 1))?;
        let weight = self.radix.pow(exponent as u32);
        *group = if !increase {
            group.checked_sub(weight).unwrap_or(self.max)
        } else if *group + weight <= self.max {
            *group + weight
        } else {
            0
        };
        Some(self.join(&groups, self.digits))
    }

    fn parse(&self, address: &str) -> Option<Vec<u32>> {
        let group = |digits| u32::from_str_radix(digits, self.radix).ok().filter(|&group| group <= self.max);
        let groups: Vec<_> = address.split(self.separator).map(group).collect::<Option<_>>()?;
        if groups.len() == self.groups { Some(groups) } else { None }
    }

    fn join(&self, groups: &[u32], width: usize) -> String {
        let digits = |group| if self.radix == 16 { format!("{group:0width$x}") } else { format!("{group:0width$}") };
        groups.iter().map(digits).collect::<Vec<_>>().join(&self.separator.to_string())
    }
}
