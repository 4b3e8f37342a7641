namespace Pdes.Kernel;

/// <summary>The LPs from the end of the run before up to <paramref name="End"/> are of one kind.</summary>
readonly record struct KindRun(int End, int Kind);

/// <summary>The shapes of a model's state, and which ids have which of its kinds of LP.</summary>
sealed record Population(StateShapes Shapes, KindRun[] Runs)
{
    public int Count => Runs is [.., var last] ? last.End : 0;

    /// <param name="added">In the order of their ids.</param>
    public static Population Of(Type message, IEnumerable<(ProcessRange Ids, Type Type)> added)
    {
        var kinds = new OrderedDictionary<Type, int>();
        var runs = new List<KindRun>();
        foreach ((ProcessRange ids, Type type) in added)
        {
            kinds.TryAdd(type, kinds.Count);
            var run = new KindRun(ids.End, kinds[type]);
            if (runs is [.., var last] && last.Kind == run.Kind) runs[^1] = run;
            else runs.Add(run);
        }

        return new(StateShapes.Of(message, kinds.Keys), [.. runs]);
    }

    public static Population Read(ref MessagePackReader reader)
    {
        var shapes = StateShapes.Parse(reader.ReadString()!);
        var runs = new KindRun[reader.ReadInt32()];
        int end = 0;
        foreach (ref KindRun run in runs.AsSpan())
        {
            end += reader.ReadInt32();
            run = new(end, Kind: reader.ReadInt32());
        }

        return new(shapes, runs);
    }

    public void Write(ref MessagePackWriter writer)
    {
        writer.Write(Shapes.ToText());
        writer.Write(Runs.Length);
        int first = 0;
        foreach ((int end, int kind) in Runs)
        {
            writer.Write(end - first);
            writer.Write(kind);
            first = end;
        }
    }

    public int KindOf(int id)
    {
        int low = 0, high = Runs.Length - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (Runs[middle].End <= id) low = middle + 1;
            else high = middle;
        }

        return Runs[low].Kind;
    }

    /// <summary>Kinds are numbered as they first appear, so they must agree in all but their names.</summary>
    /// <exception cref="MisfitException">They do not, or a name has gone from one kind to another.</exception>
    public void CheckKinds(Population stored)
    {
        if (stored.Count != Count) throw MisfitException.OtherCount(stored.Count, Count);
        int first = 0;
        foreach ((KindRun old, KindRun now) in stored.Runs.Zip(Runs))
        {
            if (old.Kind != now.Kind || !IsSameOrRenamed(stored, now.Kind)) throw OtherKind(stored, first);
            if (old.End != now.End) throw OtherKind(stored, Math.Min(old.End, now.End));
            first = now.End;
        }
    }

    bool IsSameOrRenamed(Population stored, int kind)
    {
        (string old, string now) = (stored.Shapes.Processes[kind].Name, Shapes.Processes[kind].Name);
        return old == now || (!Has(old) && !stored.Has(now));
    }

    bool Has(string kind) => Array.Exists(Shapes.Processes, process => process.Name == kind);

    string NameOf(int id) => Shapes.Processes[KindOf(id)].ShortName;

    MisfitException OtherKind(Population stored, int id) =>
        new($"LP {id} had the type {stored.NameOf(id)} and now has {NameOf(id)}. {MisfitException.SameProcesses}");
}
