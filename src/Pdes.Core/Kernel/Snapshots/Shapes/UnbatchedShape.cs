namespace Pdes.Kernel;

/// <summary>What a checkpoint says of a model's tally arrays and levels, which its ledger has by position.</summary>
/// <param name="Places">Of each level, the index of its first tally.</param>
/// <param name="Spacings">Of each level, the time between its points; 0 if the model leaves it open.</param>
sealed record UnbatchedShape(TallyRoll Arrays, int[] Lengths, TallyRoll Levels, int[] Places, double[] Spacings)
{
    const string Remedy = "Tally arrays and levels must stay as they were, and in their order among the tallies.";

    public static UnbatchedShape None { get; } = new(new(0, 0, []), [], new(0, 0, []), [], []);

    public static UnbatchedShape Of(Model model, TallyNames names) => new(
        TallyRoll.Of(model.Arrays.Count, whole: model.Arrays.Count, names.Arrays),
        [.. model.Arrays.Select(array => array.Length)],
        TallyRoll.Of(model.Levels.Count, whole: model.Levels.Count, names.Levels),
        [.. model.Levels.Select(level => level.Integral.Index)],
        [.. model.Levels.Select(level => level.Every ?? 0)]);

    public static UnbatchedShape Read(ref MessagePackReader reader)
    {
        var arrays = TallyRoll.Read(ref reader);
        var levels = TallyRoll.Read(ref reader);
        var shape = new UnbatchedShape(
            arrays, new int[arrays.Count], levels, new int[levels.Count], new double[levels.Count]);
        foreach (ref int length in shape.Lengths.AsSpan()) length = reader.ReadInt32();
        foreach (ref int place in shape.Places.AsSpan()) place = reader.ReadInt32();
        foreach (ref double spacing in shape.Spacings.AsSpan()) spacing = reader.ReadDouble();
        return shape;
    }

    public void Write(ref MessagePackWriter writer)
    {
        Arrays.Write(ref writer);
        Levels.Write(ref writer);
        foreach (int length in Lengths) writer.Write(length);
        foreach (int place in Places) writer.Write(place);
        foreach (double spacing in Spacings) writer.Write(spacing);
    }

    /// <exception cref="MisfitException">The model's are not these.</exception>
    public void Check(Model model, TallyNames names)
    {
        UnbatchedShape now = Of(model, names);
        Arrays.Check("tally array", now.Arrays.Count, required: now.Arrays.Count, names.Arrays, Remedy);
        Levels.Check("level", now.Levels.Count, required: now.Levels.Count, names.Levels, Remedy);
        foreach ((int index, (int old, int length)) in Lengths.Zip(now.Lengths).Index())
            if (old != length) throw Misfit("tally array", index, $"had {old} items and now has {length}");
        for (int index = 0; index < Levels.Count; index++)
        {
            if (Places[index] != now.Places[index]) throw Misfit("level", index, "has moved among the tallies");
            if (Spacings[index] != now.Spacings[index])
                throw Misfit("level", index, "has another time between its points");
        }
    }

    static MisfitException Misfit(string noun, int index, string change) =>
        new($"{noun} number {index + 1} {change}. {Remedy}");
}
