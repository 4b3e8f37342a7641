namespace Pdes.Modeling;

/// <summary>The LPs with ids [<see cref="First"/>, <see cref="First"/> + <see cref="Count"/>).</summary>
public readonly record struct ProcessRange(int First, int Count)
{
    internal int End => First + Count;

    public static implicit operator ProcessRange(int id) => new(id, 1);

    [MethodImpl(AggressiveInlining)]
    internal bool Contains(int id) => (uint)(id - First) < (uint)Count;
}
