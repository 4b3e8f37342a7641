using System.Reflection;

namespace Pdes.Kernel;

/// <summary>How a type is converted. The names are part of the checkpoint format.</summary>
enum ShapeKind
{
    Number,
    Enum,
    Flags,
    Array,
    Struct,
    Tuple,
    Nullable,
    Timer,
    Line,
    Slots,
    Map,
    Heap,
}

/// <param name="Source">Null in a shape that was read from a checkpoint.</param>
sealed record ShapeField(string Name, int Offset, Shape Shape, FieldInfo? Source = null)
{
    public Range Bytes { get; } = Offset..(Offset + Shape.Bytes);
}

/// <summary>What the bytes of an unmanaged type mean. Through a collection's items, a shape may hold itself.</summary>
sealed class Shape(ShapeKind kind, string name, int bytes)
{
    public ShapeKind Kind => kind;

    /// <summary>Without spaces, and unique among the shapes of a model.</summary>
    public string Name => name;

    public int Bytes => bytes;

    public List<ShapeField> Fields { get; } = [];

    /// <summary>Of an enum.</summary>
    public Dictionary<string, Int128> Members { get; } = [];

    /// <summary>Of the fields or members that have any. See <see cref="FormerlyAttribute"/>.</summary>
    public Dictionary<string, string[]> FormerNames { get; } = [];

    /// <summary>Its fields, or an enum's members.</summary>
    public IEnumerable<string> PartNames => Members.Keys.Concat(Fields.Select(part => part.Name));

    /// <summary>The items of an array, a line or slots, or the integer under an enum.</summary>
    public Shape? Item { get; set; }

    /// <summary>See <see cref="IMigrates{TFormer, TSelf}"/>.</summary>
    public string? FormerName { get; set; }

    /// <summary>Null in a shape that was read from a checkpoint, as is <see cref="Type"/>.</summary>
    public Shape? Former { get; set; }

    public Type? Type { get; init; }

    public bool HasOverlappingFields
    {
        get
        {
            ShapeField[] sorted = [.. Fields.OrderBy(part => part.Offset)];
            return sorted.Zip(sorted.Skip(1)).Any(pair => pair.First.Bytes.End.Value > pair.Second.Offset);
        }
    }

    [IndexerName("Field")]
    public ShapeField this[string field] => Find(field) ?? throw new KeyNotFoundException($"{name} has no {field}.");

    public ShapeField? Find(string field) => Fields.Find(known => known.Name == field);

    public bool HasPart(string part) => Members.ContainsKey(part) || Find(part) is not null;

    public string[] FormerNamesOf(string part) => FormerNames.GetValueOrDefault(part, []);

    /// <summary>Whether bytes of the <paramref name="stored"/> shape mean the same in this one.</summary>
    public bool Reads(Shape stored) => Reads(stored, assumed: []);

    bool Reads(Shape stored, HashSet<(Shape, Shape)> assumed)
    {
        if (!assumed.Add((stored, this))) return true;
        if (kind != stored.Kind || bytes != stored.Bytes || Fields.Count != stored.Fields.Count) return false;
        if (kind == ShapeKind.Number) return name == stored.Name;
        if (FormerName is not null && FormerName != stored.FormerName) return false;
        if (FormerNames.Any(part => part.Value.Except(stored.FormerNamesOf(part.Key)).Any(stored.HasPart)))
            return false;
        return Item?.Reads(stored.Item!, assumed) != false
            && stored.Members.All(Members.Contains)
            && Fields.TrueForAll(field => stored.Find(field.Name) is { } old
                && old.Offset == field.Offset
                && field.Shape.Reads(old.Shape, assumed));
    }
}
