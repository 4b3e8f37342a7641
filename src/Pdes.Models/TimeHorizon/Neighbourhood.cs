namespace Pdes.Models.TimeHorizon;

/// <summary>A ring of LPs, with some more links between LPs drawn at random.</summary>
sealed class Neighbourhood
{
    public Neighbourhood(int count, int shortcuts, ref RandomStream random)
    {
        var around = new List<int>[count];
        for (int lp = 0; lp < count; lp++) around[lp] = [(lp + count - 1) % count, (lp + 1) % count];
        for (int made = 0; made < shortcuts; made++)
        {
            int one = random.Next(count);
            int other = (one + 1 + random.Next(count - 1)) % count;
            around[one].Add(other);
            around[other].Add(one);
        }

        IsRing = shortcuts == 0;
        Neighbours = [.. around.SelectMany(own => own)];
        Starts = new int[count + 1];
        for (int lp = 0; lp < count; lp++) Starts[lp + 1] = Starts[lp] + around[lp].Count;
    }

    /// <summary>LP n's lie from <c>Starts[n]</c> to before <c>Starts[n + 1]</c>.</summary>
    public int[] Neighbours { get; }

    public int[] Starts { get; }

    public bool IsRing { get; }
}
