//! Doing the same work for many items, on every core.

/// What `work` makes of each of `items`, in their order.
pub(crate) fn map_on_every_core<T: Sync, U: Send>(
    items: &[T],
    work: impl Fn(&T) -> U + Sync,
) -> Vec<U> {
    static CORES: std::sync::LazyLock<usize> =
        std::sync::LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    let all = |items: &[T]| Vec::from_iter(items.iter().map(&work));
    let mut shares = items.chunks(items.len().div_ceil(*CORES).max(1));
    std::thread::scope(|scope| {
        let own = shares.next().unwrap_or_default();
        let others: Vec<_> = shares
            .map(|share| scope.spawn(move || all(share)))
            .collect();
        let mut results = all(own);
        for other in others {
            results.extend(
                other
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            );
        }
        results
    })
}
