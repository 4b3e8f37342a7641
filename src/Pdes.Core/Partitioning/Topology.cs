namespace Pdes.Partitioning;

/// <param name="Traffic">The messages expected from each sender, relative to other links.</param>
readonly record struct Link(ProcessRange From, ProcessRange To, long Lookahead, double Traffic = 1);

/// <summary>A model's LPs and links as a graph, which is all that placing them needs.</summary>
abstract class Topology
{
    readonly List<(ProcessRange Ids, double Load)> loads = [];

    public int ProcessCount { get; private set; }

    public LinkSpool Links { get; } = [];

    /// <summary>The ticks from a stop request to the end of the run; null if the model makes none.</summary>
    public long? StopNotice { get; set; }

    public Func<int, string> NameOf { get; set; } = id => $"LP {id}";

    public List<(int Id, int Rank)> Pins { get; } = [];

    public bool DescribesLoad => loads.Count > 0;

    public void Connect(Link link)
    {
        if (link.From.Count == 0 || link.To.Count == 0) return;
        Check(link);
        Links.Add(link with { Lookahead = Math.Min(link.Lookahead, TimeScale.MaxTicks) });
    }

    /// <param name="arcs">Between places in <paramref name="nodes"/>. It is gone through often, and never held.</param>
    public void ConnectArcs(ProcessRange nodes, IEnumerable<(int From, int To)> arcs, long count, long lookahead)
    {
        if (count == 0) return;
        Check(new(nodes, nodes, lookahead));
        long ticks = Math.Min(lookahead, TimeScale.MaxTicks);
        Links.AddUnkept(arcs.Select(arc => new Link(nodes.First + arc.From, nodes.First + arc.To, ticks)), count);
    }

    public void Weigh(ProcessRange ids, double load)
    {
        if (ids.Count == 0) return;
        if (!Exists(ids) || !(load >= 0 && double.IsFinite(load)))
            throw new ModelException("A load must be finite, at least 0, and for LPs that have been added.");
        loads.Add((ids, load));
    }

    public void Pin(int id, int rank)
    {
        if (!Exists(id) || rank < 0)
            throw new ModelException("Only an LP that has been added can be pinned, to a rank of at least 0.");
        Pins.Add((id, rank));
    }

    /// <summary>The expected load of each piece of 2^<paramref name="pieceBits"/> ids.</summary>
    public double[] Loads(int pieceBits)
    {
        double[] each = new double[TablePartition.PiecesIn(ProcessCount, pieceBits)];
        foreach ((ProcessRange ids, double load) in DescribesLoad ? loads : [(new(0, ProcessCount), 1)])
            for (int id = ids.First; id < ids.End; id++) each[id >> pieceBits] += load;
        return each;
    }

    /// <summary>The expected load of a set of LPs, given how many of any range it holds.</summary>
    public double LoadOf(Func<ProcessRange, int> count) =>
        DescribesLoad ? loads.Sum(entry => entry.Load * count(entry.Ids)) : count(new(0, ProcessCount));

    public string Describe(Link link) => link.From == link.To
        ? $"each of {Describe(link.From)} to the others"
        : $"{Describe(link.From)} to {Describe(link.To)}";

    /// <summary>The next free ids.</summary>
    protected ProcessRange Reserve(int count)
    {
        if (count < 0 || count > int.MaxValue - ProcessCount)
            throw new ModelException($"Cannot add {count} LPs to the {ProcessCount} that the model has.");
        var ids = new ProcessRange(ProcessCount, count);
        ProcessCount += count;
        return ids;
    }

    void Check(in Link link)
    {
        if (!Exists(link.From) || !Exists(link.To))
        {
            throw new ModelException("A link names an LP that has not been added: "
                + $"the model has {ProcessCount} so far.");
        }

        if (link.Lookahead < 0)
            throw new ModelException($"The link from {Describe(link)} has a negative lookahead.");
    }

    string Describe(ProcessRange range) =>
        range.Count == 1 ? NameOf(range.First) : $"LPs {range.First}-{range.End - 1}";

    bool Exists(ProcessRange range) => range.First >= 0 && range.Count > 0 && range.Count <= ProcessCount - range.First;
}
