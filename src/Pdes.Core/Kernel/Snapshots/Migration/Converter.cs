namespace Pdes.Kernel;

/// <summary>The field of the model's own struct that a value lies in, for messages.</summary>
readonly record struct Place(string Owner, string Field)
{
    public string MigrateAdvice => $"let {Owner} implement IMigrates<TFormer, {Owner}>";

    public override string ToString() => Field.Length == 0 ? Owner : $"{Owner}.{Field}";
}

/// <summary>Works out how to convert stored values to this build's shapes, and notes what that changes.</summary>
sealed class Converter
{
    readonly Dictionary<(Shape Stored, Shape Current), Conversion?> planned = [];

    public List<string> Changes { get; } = [];

    public static MisfitException OtherType(Shape stored, Shape current, Place place) => new(
        $"{place} held {Described(stored)} and now holds {Described(current)}. "
        + $"Change it back, or {place.MigrateAdvice} to compute the new from the old.");

    /// <exception cref="MisfitException">There is no way.</exception>
    public Conversion Between(Shape stored, Shape current, Place place)
    {
        if (current.Reads(stored)) return (from, to, _) => from.CopyTo(to);
        if (current.Kind == ShapeKind.Number) return Widening(stored, current, place);

        // A shape that holds itself meets its own conversion before that is made.
        (Shape, Shape) pair = (stored, current);
        if (!planned.TryAdd(pair, null))
            return planned[pair] ?? ((from, to, memory) => planned[pair]!(from, to, memory));
        try
        {
            Conversion conversion = FromFormerOrDirectly(stored, current, place);
            planned[pair] = conversion;
            return conversion;
        }
        catch (MisfitException)
        {
            planned.Remove(pair);
            throw;
        }
    }

    static string Described(Shape shape) =>
        shape.Kind == ShapeKind.Array ? $"an array of {LengthOf(shape)} {shape.Item!.Name}" : shape.Name;

    static int LengthOf(Shape array) => array.Bytes / array.Item!.Bytes;

    Conversion Widening(Shape stored, Shape current, Place place)
    {
        if (!Numbers.Widens(stored, current)) throw OtherType(stored, current, place);
        Changes.Add($"{place} is widened from {stored.Name} to {current.Name}");
        bool isSigned = Numbers.IsSigned(stored.Name);
        return (from, to, _) => Numbers.Write(to, Numbers.Read(from, isSigned));
    }

    Conversion FromFormerOrDirectly(Shape stored, Shape current, Place place)
    {
        if (current.Former is not { } former || stored.FormerName == current.FormerName)
            return Directly(stored, current, place);

        int changesBefore = Changes.Count;
        try
        {
            Conversion toFormer = Between(stored, former, place);
            Changes.Add($"{current.Name} is computed from {former.Name}");
            return TypedConversion.Of(typeof(Step<,>), [former.Type!, current.Type!], toFormer);
        }
        catch (MisfitException) when (stored.FormerName is not null)
        {
            // The former type may just have been renamed.
            Changes.RemoveRange(changesBefore, Changes.Count - changesBefore);
            return Directly(stored, current, place);
        }
    }

    Conversion Directly(Shape stored, Shape current, Place place)
    {
        if (stored.Kind != current.Kind) throw OtherType(stored, current, place);
        if (current.Kind is ShapeKind.Enum or ShapeKind.Flags)
            return new EnumConversion(stored, current, Changes).Convert;
        if (current.Kind == ShapeKind.Array) return OfArray(stored, current, place);

        Conversion fields = new StructConversion(stored, current, place, this).Convert;
        return current.Kind switch
        {
            ShapeKind.Line or ShapeKind.Slots =>
                fields + Collections.Items(stored, current, Between(stored.Item!, current.Item!, place)),
            ShapeKind.Map => fields + Collections.Rehashing(current, place),
            ShapeKind.Heap => fields + Collections.Reordering(current),

            // What was never set holds no value to convert.
            ShapeKind.Nullable => UnlessZero(stored["hasValue"].Bytes, fields),
            ShapeKind.Timer => UnlessZero(Range.All, fields),
            _ => fields,
        };
    }

    static Conversion UnlessZero(Range telling, Conversion convert) => (from, to, memory) =>
    {
        if (from[telling].ContainsAnyExcept(byte.MinValue)) convert(from, to, memory);
    };

    Conversion OfArray(Shape stored, Shape current, Place place)
    {
        int length = LengthOf(current);
        if (LengthOf(stored) != length) throw OtherType(stored, current, place);
        Conversion item = Between(stored.Item!, current.Item!, place);
        (int oldBytes, int newBytes) = (stored.Item!.Bytes, current.Item!.Bytes);
        return (from, to, memory) =>
        {
            for (int index = 0; index < length; index++)
                item(from.Slice(index * oldBytes, oldBytes), to.Slice(index * newBytes, newBytes), memory);
        };
    }

    sealed class Step<TFormer, TSelf>(Conversion toFormer) : TypedConversion
        where TFormer : unmanaged
        where TSelf : unmanaged, IMigrates<TFormer, TSelf>
    {
        public override void Convert(ReadOnlySpan<byte> from, Span<byte> to, MigratedMemory memory)
        {
            TFormer former = default;
            toFormer(from, MemoryMarshal.AsBytes(new Span<TFormer>(ref former)), memory);
            try
            {
                MemoryMarshal.Write(to, TSelf.Migrate(former));
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                throw new MisfitException($"{typeof(TSelf).Name}.Migrate threw {error}");
            }
        }
    }
}
