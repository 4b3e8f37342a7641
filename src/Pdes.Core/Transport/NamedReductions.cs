namespace Pdes.Transport;

/// <summary>
/// Reduces a struct over the ranks, field by field, so that each value keeps its name. Every field must be one
/// <c>long</c>: that itself, a <see cref="Greatest"/> or an <see cref="OnAllRanks"/>. All calls are collective.
/// </summary>
static class NamedReductions
{
    public static T Least<T>(this ITransport transport, T own) where T : unmanaged
    {
        transport.Reduce(Reduction.Min, Words(ref own));
        return own;
    }

    public static T Sum<T>(this ITransport transport, T own) where T : unmanaged
    {
        transport.Reduce(Reduction.Sum, Words(ref own));
        return own;
    }

    public static void BeginLeast<T>(this ITransport transport, T own) where T : unmanaged =>
        transport.BeginReduce(Reduction.Min, Words(ref own));

    public static bool TryEndLeast<T>(this ITransport transport, out T all) where T : unmanaged
    {
        all = default;
        return transport.TryEndReduce(Words(ref all));
    }

    [MethodImpl(AggressiveInlining)]
    static Span<long> Words<T>(ref T values) where T : unmanaged =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<T, long>(ref values), Unsafe.SizeOf<T>() / sizeof(long));
}

/// <summary>A value of which <see cref="NamedReductions.Least"/> finds the greatest.</summary>
readonly struct Greatest(long value)
{
    readonly long negated = -value;

    public static implicit operator Greatest(long value) => new(value);

    public static implicit operator long(Greatest greatest) => -greatest.negated;
}

/// <summary>A claim of which <see cref="NamedReductions.Least"/> finds whether it holds on all ranks.</summary>
readonly struct OnAllRanks(bool holds)
{
    readonly long flag = holds ? 1 : 0;

    public static implicit operator OnAllRanks(bool holds) => new(holds);

    public static implicit operator bool(OnAllRanks claim) => claim.flag != 0;
}
