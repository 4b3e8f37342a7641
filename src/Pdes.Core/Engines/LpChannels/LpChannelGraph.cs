using Pdes.Kernel;
using Pdes.Partitioning;

namespace Pdes.Engines.LpChannels;

/// <summary>One LP's channel to one neighbour. The sender's rank keeps the output end, and the receiver's the input end.</summary>
sealed class LpChannelEnd(uint id, int from, int to, long lookahead)
{
    public uint Id => id;

    public int From => from;

    public int To => to;

    public long Lookahead => lookahead;

    /// <summary>The last promise sent, or at the input end the line's clock.</summary>
    public long Clock { get; set; }

    /// <summary>How far the receiver has asked for the clock to go.</summary>
    public long Wanted { get; set; }

    /// <summary>An event has gone out since the last promise, so the next one needs no message of its own.</summary>
    public bool HasCarrier { get; set; }

    public long Nulls { get; set; }

    public long Events { get; set; }
}

/// <summary>The lines of one rank's LPs: one for every pair that a link joins.</summary>
sealed class LpChannelGraph
{
    const long MostLines = 5_000_000;

    readonly Dictionary<long, LpChannelEnd> byEnds = [];

    public LpChannelGraph(RankKernel kernel)
    {
        Outputs = [.. Enumerable.Range(0, kernel.LocalCount).Select(_ => new List<LpChannelEnd>())];
        Inputs = [.. Enumerable.Range(0, kernel.LocalCount).Select(_ => new List<LpChannelEnd>())];
        uint id = 0;
        foreach (Link link in kernel.Blueprint.Links)
        {
            for (int from = link.From.First; from < link.From.End; from++)
            {
                for (int to = link.To.First; to < link.To.End; to++)
                {
                    if (from == to) continue;
                    Add(from, Outputs, OutputById, new(++id, from, to, link.Lookahead));
                    Add(to, Inputs, InputById, new(id, from, to, link.Lookahead));
                }
            }
        }

        // Of several lines between two LPs, the quickest may carry any event.
        foreach (LpChannelEnd line in OutputById.Values.OrderByDescending(line => line.Lookahead)) byEnds[Key(line.From, line.To)] = line;

        void Add(int owner, List<LpChannelEnd>[] byLocal, Dictionary<uint, LpChannelEnd> byId, LpChannelEnd end)
        {
            (int rank, int local) = kernel.Partition.Locate(owner);
            if (rank == kernel.Rank) byLocal[local].Add(byId[end.Id] = end);
        }
    }

    public List<LpChannelEnd>[] Outputs { get; }

    public List<LpChannelEnd>[] Inputs { get; }

    public Dictionary<uint, LpChannelEnd> OutputById { get; } = [];

    public Dictionary<uint, LpChannelEnd> InputById { get; } = [];

    /// <summary>What keeps a model from having a channel on every line; null if nothing does.</summary>
    public static string? Obstacle(Blueprint blueprint) =>
        blueprint.Links.Sum(link => (double)link.From.Count * link.To.Count) > MostLines ? $"the model has more than {MostLines} lines"
        : blueprint.Links.Where(link => link.Lookahead == 0 && (link.From != link.To || link.From.Count > 1)).ToArray() is [var link, ..] ? $"the link from {blueprint.Describe(link)} has no lookahead"
        : blueprint.StopNotice is not null ? "the model's LPs may stop the run"
        : null;

    public LpChannelEnd Between(int from, int to) => byEnds[Key(from, to)];

    static long Key(int from, int to) => from * 2_147_483_659L + to;
}
