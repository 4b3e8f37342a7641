namespace Pdes.Kernel;

/// <summary>Reads the handle of a <see cref="Line{T}"/> or of <see cref="Slots{T}"/> through its shape.</summary>
/// <param name="at">Where the handle lies in the bytes that are given.</param>
sealed class HandleShape(Shape shape, int at = 0)
{
    readonly int offset = at + shape["offset"].Offset, capacity = at + shape["capacity"].Offset;
    readonly int count = at + shape[shape.Kind == ShapeKind.Line ? "Count" : "Length"].Offset;
    readonly int? first = at + shape.Find("first")?.Offset;

    public Shape Item => shape.Item!;

    public int PlaceOfOffset => offset;

    public int End { get; } = at + shape.Bytes;

    public static HandleShape Of(ShapeField field) => new(field.Shape, field.Offset);

    public ItemRing Read(ReadOnlySpan<byte> handle) => new(
        BitConverter.ToInt32(handle[offset..]),
        BitConverter.ToInt32(handle[capacity..]),
        first is { } place ? BitConverter.ToInt32(handle[place..]) : 0,
        BitConverter.ToInt32(handle[count..]),
        Item.Bytes);

    public void Move(Span<byte> handle, int newOffset) => MemoryMarshal.Write(handle[offset..], newOffset);
}

/// <summary>Where a collection's items lie in the LP's block.</summary>
readonly record struct ItemRing(int Offset, int Capacity, int First, int Count, int ItemBytes)
{
    public Range this[int index]
    {
        get
        {
            int start = Offset + (First + index) % Capacity * ItemBytes;
            return start..(start + ItemBytes);
        }
    }
}
