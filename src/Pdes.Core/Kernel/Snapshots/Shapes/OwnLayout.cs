namespace Pdes.Kernel;

/// <summary>What a model has said in <see cref="Model.DescribeOwnLayout"/>. No conversion knows such bytes.</summary>
sealed record OwnLayout((string Name, long Hash)[] Parts)
{
    const string Remedy = "Resume with the build that wrote it, or start the run again.";

    /// <summary>It comes last, and takes no bytes if it is empty.</summary>
    public static OwnLayout Read(ref MessagePackReader reader)
    {
        var parts = new List<(string, long)>();
        while (!reader.End) parts.Add((reader.ReadString()!, reader.ReadInt64()));
        return new([.. parts]);
    }

    public void Write(ref MessagePackWriter writer)
    {
        foreach ((string name, long hash) in Parts)
        {
            writer.Write(name);
            writer.Write(hash);
        }
    }

    /// <exception cref="MisfitException">The model's is another.</exception>
    public void Check(Model model)
    {
        (string Name, long Hash)[] now = [.. model.DescribeOwnLayout()];
        string[] before = [.. Parts.Except(now).Select(part => part.Name)];
        string[] after = [.. now.Except(Parts).Select(part => part.Name)];
        string[] changes =
        [
            .. before.Except(after).Select(name => $"{name} is gone"),
            .. after.Except(before).Select(name => $"{name} is new"),
            .. before.Intersect(after).Select(name => $"{name} has changed"),
        ];
        if (changes.Length > 0) throw new MisfitException($"{string.Join(", and ", changes.Take(3))}. {Remedy}");
    }
}
