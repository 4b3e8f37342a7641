namespace Pdes.Scenarios;

/// <summary>Values that lie outside the process's memory.</summary>
interface IStoredValues<T> where T : unmanaged
{
    /// <summary>Copies some, and leaves none of them in memory.</summary>
    void Read(long first, Span<T> values);

    MappedValues<T> Map();
}

/// <summary>
/// Values of which only the pages that are touched come into memory. The mapping lasts while any copy of this does.
/// </summary>
/// <param name="view">Null if there are no values.</param>
readonly unsafe struct MappedValues<T>(SafeBuffer? view, long count) where T : unmanaged
{
    readonly T* start = (T*)(view?.DangerousGetHandle() ?? 0);

    [MethodImpl(AggressiveInlining)]
    public ReadOnlySpan<T> Slice(long first, int length)
    {
        if (first < 0 || length < 0 || first > count - length) ThrowOutside();
        return new(start + first, length);
    }

    void ThrowOutside() =>
        throw new InvalidOperationException($"A read lies outside the {view?.ByteLength ?? 0} bytes that are mapped.");
}
