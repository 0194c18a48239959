//! What actions make. `benches/prepare/src/peers/values.h` is the same in C.

#[inline(always)]
pub fn mix(sum: u64, value: u64) -> u64 {
    sum.wrapping_mul(31).wrapping_add(value)
}

/// A node of a tree. Those that C makes are freed here: Rust's allocator is `malloc` too.
#[repr(C)]
pub struct Node {
    label: u64,
    children: [Option<Box<Node>>; 3],
}

#[inline]
pub fn node0(label: u64) -> Box<Node> {
    Box::new(Node { label, children: [None, None, None] })
}

#[inline]
pub fn node1(label: u64, a: Box<Node>) -> Box<Node> {
    Box::new(Node { label, children: [Some(a), None, None] })
}

#[inline]
pub fn node2(label: u64, a: Box<Node>, b: Box<Node>) -> Box<Node> {
    Box::new(Node { label, children: [Some(a), Some(b), None] })
}

#[inline]
pub fn node3(label: u64, a: Box<Node>, b: Box<Node>, c: Box<Node>) -> Box<Node> {
    Box::new(Node { label, children: [Some(a), Some(b), Some(c)] })
}

/// A checksum or a tree.
pub trait Value: Sized + 'static {
    /// The value of a token.
    fn leaf(length: u64) -> Self;
    /// The value of a production.
    fn make<const N: usize>(label: u64, parts: [Self; N]) -> Self;
    /// A number that depends on all of it.
    fn digest(self) -> u64;
}

impl Value for u64 {
    #[inline(always)]
    fn leaf(length: u64) -> Self {
        length
    }

    #[inline(always)]
    fn make<const N: usize>(label: u64, parts: [Self; N]) -> Self {
        parts.into_iter().fold(label, mix)
    }

    fn digest(self) -> u64 {
        self
    }
}

impl Value for Box<Node> {
    #[inline(always)]
    fn leaf(length: u64) -> Self {
        node0(length)
    }

    #[inline(always)]
    fn make<const N: usize>(label: u64, parts: [Self; N]) -> Self {
        let mut parts = parts.into_iter();
        Box::new(Node { label, children: std::array::from_fn(|_| parts.next()) })
    }

    /// Takes the tree apart without recursion, since a long list is a deep one.
    fn digest(self) -> u64 {
        let (mut sum, mut pending) = (0, vec![*self]);
        while let Some(node) = pending.pop() {
            sum = mix(mix(sum, node.label), pending.len() as u64);
            pending.extend(node.children.into_iter().flatten().map(|child| *child));
        }
        sum
    }
}
