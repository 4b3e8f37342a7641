namespace Pdes.Kernel;

/// <summary>Converts a struct field by field, matching them by name.</summary>
sealed class StructConversion
{
    readonly List<(Range From, Range To, Conversion Convert)> steps = [];
    readonly Shape stored, current;
    readonly List<string> changes;

    /// <exception cref="MisfitException">A field on either side is not accounted for.</exception>
    public StructConversion(Shape stored, Shape current, Place place, Converter converter)
    {
        this.stored = stored;
        this.current = current;
        changes = converter.Changes;
        Dictionary<ShapeField, ShapeField> origins = Match();
        ShapeField[] added = [.. current.Fields.Except(origins.Keys)];
        ShapeField[] gone = [.. stored.Fields.Except(origins.Values)];
        bool isOwn = !Declarations.IsOfLibrary(current.Type!);
        bool isExplained = added.All(field => AddedMark(field) is not null) && gone.All(IsDropped);

        // Advice to mark the library's own fields would be of no use.
        if (!isOwn && !isExplained) throw Converter.OtherType(stored, current, place);
        if (stored.HasOverlappingFields || current.HasOverlappingFields)
        {
            throw new MisfitException($"{current.Name} has changed, and its fields overlap, so they cannot be matched "
                + $"one by one. Change it back, or {PlaceOf("").MigrateAdvice}.");
        }

        foreach (ShapeField field in added) Add(field, gone);
        foreach (ShapeField field in gone) Drop(field);
        foreach ((ShapeField field, ShapeField old) in origins)
        {
            if (field.Name != old.Name) changes.Add($"{PlaceOf(field.Name)} was {old.Name}");
            Conversion convert = converter.Between(old.Shape, field.Shape, isOwn ? PlaceOf(field.Name) : place);
            steps.Add((old.Bytes, field.Bytes, convert));
        }

        IEnumerable<ShapeField> kept = current.Fields.Where(origins.ContainsKey);
        int[] order = [.. kept.Select(field => stored.Fields.IndexOf(origins[field]))];
        if (!order.SequenceEqual(order.Order())) changes.Add($"the fields of {current.Name} are reordered");
    }

    public void Convert(ReadOnlySpan<byte> from, Span<byte> to, MigratedMemory memory)
    {
        foreach ((Range old, Range now, Conversion convert) in steps) convert(from[old], to[now], memory);
    }

    static AddedAttribute? AddedMark(ShapeField field) =>
        Declarations.AttributesOf<AddedAttribute>(field.Source!).FirstOrDefault();

    bool IsDropped(ShapeField field) => Declarations.Drops(current.Type!, field.Name);

    Place PlaceOf(string field) => new(current.Name, field);

    /// <summary>The stored field for each of this build's that has one.</summary>
    Dictionary<ShapeField, ShapeField> Match()
    {
        var origins = new Dictionary<ShapeField, ShapeField>();
        var renames = new Renames(stored, current);
        foreach (ShapeField field in current.Fields) Pair(field, OriginOf(field, renames));

        // An element of a tuple cannot have an attribute, so a renamed one goes by its place.
        if (current.Kind == ShapeKind.Tuple)
            foreach ((ShapeField field, ShapeField old) in current.Fields.Zip(stored.Fields)) Pair(field, old);
        return origins;

        void Pair(ShapeField field, ShapeField? old)
        {
            if (old is not null && !origins.ContainsValue(old)) origins.TryAdd(field, old);
        }
    }

    ShapeField? OriginOf(ShapeField field, Renames renames)
    {
        List<ShapeField> origins = stored.Fields.FindAll(old => renames.SuccessorOf(old.Name) == field.Name);
        if (origins.Count > 1) origins.RemoveAll(IsDropped);
        if (origins is not [var one, var other, ..]) return origins.FirstOrDefault();
        throw new MisfitException($"{PlaceOf(field.Name)} could be its {one.Name} or its {other.Name}. Mark the "
            + $"field that takes the other's place [Formerly], or {current.Name} [Dropped] with the other's name.");
    }

    void Add(ShapeField field, ShapeField[] gone)
    {
        Place place = PlaceOf(field.Name);
        if (AddedMark(field) is not { } added)
        {
            string former = Array.Find(gone, old => old.Shape.Kind == field.Shape.Kind)?.Name ?? "its old name";
            throw new MisfitException($"{place} is not in it. Mark that field [Added] if it is new, "
                + $"or [Formerly(\"{former}\")] if it was renamed.");
        }

        if (field.Shape.Type == typeof(RandomStream))
            throw new MisfitException($"{place} is a new random stream, and needs a seed: {place.MigrateAdvice}.");
        changes.Add($"{place} is added, starting at {added.Value ?? "its default"}");
        if (added.Value is null) return;
        byte[] start = Numbers.BytesOf(added.Value, field.Shape) ?? throw new MisfitException(
            $"{place} is marked [Added({added.Value})], but that is no {field.Shape.Name}. Give a value of its type.");
        steps.Add((default, field.Bytes, (_, to, _) => start.CopyTo(to)));
    }

    void Drop(ShapeField field)
    {
        if (!IsDropped(field))
        {
            throw new MisfitException($"it has {PlaceOf(field.Name)}, which is gone. "
                + $"Mark {current.Name} [Dropped(\"{field.Name}\")] to throw that away.");
        }

        changes.Add($"{PlaceOf(field.Name)} is dropped");
    }
}
