namespace Pdes.Partitioning;

/// <summary>What a cut of a graph into two sides should come to.</summary>
/// <param name="FirstLoad">The load that the first side should have.</param>
/// <param name="CostPerLoad">What each unit of load on the wrong side costs, against the bonds that are cut.</param>
/// <param name="FirstRanks">The nodes that are pinned to these belong on the first side.</param>
sealed record BisectionAim(double FirstLoad, double CostPerLoad, HashSet<int> FirstRanks);

/// <summary>
/// A graph's nodes on two sides, which Fiduccia and Mattheyses's method improves. In a pass, the heavier side gives up
/// its cheapest node again and again, even at a loss, and the moves after the best state are then taken back.
/// </summary>
sealed class Bisection
{
    const int MostPasses = 6, MovesWithoutGain = 48;

    // The share of the load that may be on the wrong side at no cost.
    const double Tolerance = 0.002;

    readonly LoadGraph graph;
    readonly BisectionAim aim;

    // What the cut would fall by if a node changed sides.
    readonly double[] gains;
    readonly bool[] isLocked;

    // For each side. An entry is stale once its node's gain has changed.
    readonly PriorityQueue<int, double>[] candidates = [new(), new()];
    readonly int[] firstUnseen = [0, 0];
    double cut;
    double firstExcess;

    /// <param name="sides">0 or 1 for each node. It is changed in place.</param>
    public Bisection(LoadGraph graph, BisectionAim aim, byte[] sides)
    {
        this.graph = graph;
        this.aim = aim;
        Sides = sides;
        gains = new double[graph.Count];
        isLocked = new bool[graph.Count];
        firstExcess = -aim.FirstLoad;
        for (int node = 0; node < graph.Count; node++)
        {
            if (sides[node] == 0) firstExcess += graph.Loads[node];
            foreach (Bond bond in graph.BondsOf(node))
            {
                bool isCut = sides[bond.To] != sides[node];
                gains[node] += isCut ? bond.Cost : -bond.Cost;
                if (isCut) cut += bond.Cost / 2;
            }
        }
    }

    public byte[] Sides { get; }

    public double Cost => cut + aim.CostPerLoad * Math.Max(0, Math.Abs(firstExcess) - Tolerance * graph.TotalLoad);

    /// <summary>
    /// Fills the first side from its pins and one node, always with the node that adds least to the cut.
    /// </summary>
    public static Bisection Grow(LoadGraph graph, BisectionAim aim, int seed)
    {
        byte[] sides = Array.ConvertAll(graph.Pins, pin => (byte)(aim.FirstRanks.Contains(pin) ? 0 : 1));
        var grown = new Bisection(graph, aim, sides);
        grown.BeginPass();
        int? next = grown.isLocked[seed] ? grown.TakeCheapest(side: 1) : seed;
        while (next is { } node && grown.firstExcess + graph.Loads[node] / 2 <= 0)
        {
            grown.MoveAndLock(node);
            next = grown.TakeCheapest(side: 1);
        }

        return grown;
    }

    public void Refine()
    {
        int passes = 1;
        while (TryPass() && passes < MostPasses) passes++;
    }

    /// <summary>Returns whether it gained anything.</summary>
    bool TryPass()
    {
        BeginPass();
        List<int> sinceBest = [];
        double before = Cost;
        double best = before;
        while (sinceBest.Count < MovesWithoutGain && TakeCheapest(firstExcess > 0 ? 0 : 1) is { } node)
        {
            MoveAndLock(node);
            sinceBest.Add(node);
            if (Cost >= best - 1e-6 * before) continue;
            best = Cost;
            sinceBest.Clear();
        }

        foreach (int node in sinceBest) Flip(node);
        return best < before;
    }

    void BeginPass()
    {
        Array.Clear(firstUnseen);
        foreach (PriorityQueue<int, double> queue in candidates) queue.Clear();
        for (int node = 0; node < graph.Count; node++)
        {
            isLocked[node] = graph.Pins[node] != LoadGraph.Free;
            if (IsOnBorder(node)) Offer(node);
        }
    }

    bool IsOnBorder(int node)
    {
        foreach (Bond bond in graph.BondsOf(node))
            if (Sides[bond.To] != Sides[node]) return true;
        return false;
    }

    /// <summary>A node on the border if there is one, as there may not be in a graph of several parts.</summary>
    int? TakeCheapest(int side)
    {
        while (candidates[side].TryDequeue(out int node, out double loss))
            if (!isLocked[node] && loss == -gains[node]) return node;
        ref int unseen = ref firstUnseen[side];
        while (unseen < graph.Count && (isLocked[unseen] || Sides[unseen] != side)) unseen++;
        return unseen < graph.Count ? unseen : null;
    }

    void MoveAndLock(int node)
    {
        Flip(node);
        isLocked[node] = true;
        foreach (Bond bond in graph.BondsOf(node)) Offer(bond.To);
    }

    void Offer(int node)
    {
        if (!isLocked[node]) candidates[Sides[node]].Enqueue(node, -gains[node]);
    }

    void Flip(int node)
    {
        firstExcess += Sides[node] == 0 ? -graph.Loads[node] : graph.Loads[node];
        Sides[node] ^= 1;
        cut -= gains[node];
        gains[node] = -gains[node];
        foreach (Bond bond in graph.BondsOf(node))
            gains[bond.To] += Sides[bond.To] == Sides[node] ? -2 * bond.Cost : 2 * bond.Cost;
    }
}
