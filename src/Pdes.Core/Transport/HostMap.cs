namespace Pdes.Transport;

/// <summary>Which ranks share a host. Hosts are numbered in the order of their first ranks.</summary>
sealed class HostMap
{
    readonly int[] hostOf;
    readonly int[][] ranksOn;

    /// <param name="labels">For each rank, any number that only the ranks of its host have.</param>
    public HostMap(int[] labels)
    {
        hostOf = new int[labels.Length];
        var numbers = new Dictionary<int, int>();
        List<List<int>> members = [];
        for (int rank = 0; rank < labels.Length; rank++)
        {
            if (numbers.TryAdd(labels[rank], members.Count)) members.Add([]);
            hostOf[rank] = numbers[labels[rank]];
            members[hostOf[rank]].Add(rank);
        }

        ranksOn = [.. members.ConvertAll(ranks => ranks.ToArray())];
    }

    public int Count => ranksOn.Length;

    public int Ranks => hostOf.Length;

    /// <summary>Whether there are several hosts, and some of them have several ranks.</summary>
    public bool HasTwoLevels => Count > 1 && Count < Ranks;

    /// <summary>Whether each host has consecutive ranks.</summary>
    public bool IsInBlocks => Array.TrueForAll(ranksOn, ranks => ranks[^1] - ranks[0] == ranks.Length - 1);

    public static HostMap OneHost(int ranks) => new(new int[ranks]);

    public static HostMap InBlocks(int ranks, int ranksPerHost)
    {
        int[] labels = new int[ranks];
        for (int rank = 0; rank < ranks; rank++) labels[rank] = rank / ranksPerHost;
        return new(labels);
    }

    public int HostOf(int rank) => hostOf[rank];

    public bool AreNeighbours(int rank, int other) => hostOf[rank] == hostOf[other];

    /// <summary>In rising order.</summary>
    public ReadOnlySpan<int> RanksOn(int host) => ranksOn[host];

    /// <summary>The map of just the first few ranks.</summary>
    public HostMap First(int ranks) => ranks == Ranks ? this : new(hostOf[..ranks]);

    /// <summary>All ranks, host by host.</summary>
    public int[] RanksByHost()
    {
        List<int> all = [];
        foreach (int[] ranks in ranksOn) all.AddRange(ranks);
        return [.. all];
    }
}
