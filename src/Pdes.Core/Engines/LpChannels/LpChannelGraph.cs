namespace Pdes.Engines.LpChannels;

/// <summary>One end of a channel. The sender's rank keeps the output end, and the receiver's the input end.</summary>
sealed class LpChannelEnd(uint id, int from, int to, long lookahead)
{
    public uint Id => id;

    public int From => from;

    public int To => to;

    public long Lookahead => lookahead;

    /// <summary>The last promise sent, or at the input end the channel's clock.</summary>
    public long Clock { get; set; }

    /// <summary>How far the receiver has asked for the clock to go.</summary>
    public long Wanted { get; set; }

    /// <summary>An event has gone out since the last promise, so the next one needs no message of its own.</summary>
    public bool HasCarrier { get; set; }

    public long Nulls { get; set; }

    public long Events { get; set; }

    public void RaiseClock(long time) => Clock = Math.Max(Clock, time);
}

/// <summary>The channels of one rank's LPs: one for every pair that a link joins.</summary>
sealed class LpChannelGraph
{
    readonly Dictionary<long, LpChannelEnd> byLps = [];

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
                    id++;
                    AddIfOwn(from, Outputs, OutputById, new(id, from, to, link.Lookahead));
                    AddIfOwn(to, Inputs, InputById, new(id, from, to, link.Lookahead));
                }
            }
        }

        // Of several channels between two LPs, the quickest may carry any event.
        foreach (LpChannelEnd output in OutputById.Values.OrderByDescending(output => output.Lookahead))
            byLps[Key(output.From, output.To)] = output;

        void AddIfOwn(int owner, List<LpChannelEnd>[] byLocal, Dictionary<uint, LpChannelEnd> byId, LpChannelEnd end)
        {
            (int rank, int local) = kernel.Partition.Locate(owner);
            if (rank != kernel.Rank) return;
            byLocal[local].Add(end);
            byId[end.Id] = end;
        }
    }

    public List<LpChannelEnd>[] Outputs { get; }

    public List<LpChannelEnd>[] Inputs { get; }

    public Dictionary<uint, LpChannelEnd> OutputById { get; } = [];

    public Dictionary<uint, LpChannelEnd> InputById { get; } = [];

    public LpChannelEnd Between(int from, int to) => byLps[Key(from, to)];

    static long Key(int from, int to) => from * 2_147_483_659L + to;
}
