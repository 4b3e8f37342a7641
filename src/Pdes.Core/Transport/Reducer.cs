namespace Pdes.Transport;

/// <summary>
/// Reduces by plain messages. Each host's first rank folds the values of its host, those <em>leaders</em> exchange
/// their totals, and each tells its host the result. They do so by recursive doubling: in stage s, each block of 2^s
/// leaders learns the total of the block beside it. On one host, and for a prefix sum, every rank is a leader.
/// </summary>
sealed class Reducer
{
    // The first word of an offer names its slot, and the values follow.
    const int SlotAt = 0, ValuesAt = 1;

    // The slots after those of the stages. The result takes the place of the leader among its host's ranks.
    const int FirstSlotOfHost = 32;

    readonly ITransport world;
    readonly Tag tag;
    readonly Circle everyone;
    readonly Circle byHost;

    // By slot, twice over, as a rank can be one reduction ahead.
    readonly Offer[] offers;

    // This rank's offer, with its total so far, and the sum over the ranks before it.
    long[] offer = [];
    long[] before = [];
    Circle circle;
    Reduction pending;
    int count;
    int parity;
    int membersHeard;
    int stage;

    public Reducer(ITransport world, HostMap hosts, Tag tag)
    {
        this.world = world;
        this.tag = tag;
        everyone = new([.. Enumerable.Range(0, hosts.Ranks)], world.Rank, [world.Rank], PlaceOnHost: 0);
        byHost = hosts.HasTwoLevels && world.Rank < hosts.Ranks ? Circle.ByHost(hosts, world.Rank) : everyone;
        circle = everyone;
        offers = new Offer[2 * (FirstSlotOfHost + byHost.Members.Length)];
        for (int slot = 0; slot < offers.Length; slot++) offers[slot] = new();
    }

    /// <summary>The place of the first leader in the block beside this one's.</summary>
    int OtherBlock => ((circle.Place >> stage) ^ 1) << stage;

    bool HasStagesLeft => 1 << stage < circle.Leaders.Length;

    Span<long> Total => offer.AsSpan(ValuesAt, count);

    public void Begin(Reduction reduction, ReadOnlySpan<long> values)
    {
        pending = reduction;
        count = values.Length;
        if (offer.Length < ValuesAt + count)
        {
            offer = new long[ValuesAt + count];
            before = new long[count];
        }

        values.CopyTo(Total);
        Array.Clear(before);
        circle = reduction == Reduction.SumBefore ? everyone : byHost;
        parity ^= 1;
        membersHeard = 1;
        stage = 0;
        if (circle.PlaceOnHost > 0) SendTotal(circle.Members[0], FirstSlotOfHost + circle.PlaceOnHost);
        else if (circle.Members.Length == 1) OfferToOtherBlock();
    }

    public bool TryEnd(Span<long> results)
    {
        if (circle.PlaceOnHost > 0)
        {
            if (TryTake(FirstSlotOfHost) is not { } told) return false;
            told.AsSpan(0, count).CopyTo(results);
            return true;
        }

        if (!TryFoldMembers() || !TryFoldLeaders()) return false;
        foreach (int member in circle.Members.AsSpan(1)) SendTotal(member, FirstSlotOfHost);
        (pending == Reduction.SumBefore ? before.AsSpan(0, count) : Total).CopyTo(results);
        return true;
    }

    bool TryFoldMembers()
    {
        while (membersHeard < circle.Members.Length)
        {
            if (TryTake(FirstSlotOfHost + membersHeard) is not { } values) return false;
            pending.Fold(Total, values);
            membersHeard++;
            if (membersHeard == circle.Members.Length) OfferToOtherBlock();
        }

        return true;
    }

    bool TryFoldLeaders()
    {
        while (HasStagesLeft)
        {
            if (OtherBlock < circle.Leaders.Length)
            {
                if (TryTake(stage) is not { } values) return false;
                pending.Fold(Total, values);
                bool comeBefore = pending == Reduction.SumBefore && OtherBlock < circle.Place;
                if (comeBefore) pending.Fold(before.AsSpan(0, count), values);
            }

            stage++;
            OfferToOtherBlock();
        }

        return true;
    }

    /// <summary>The last block may be short, and its leaders then each serve several of the other.</summary>
    void OfferToOtherBlock()
    {
        if (!HasStagesLeft) return;
        int[] leaders = circle.Leaders;
        int ownBlock = circle.Place >> stage << stage;
        int blockLength = Math.Min(1 << stage, leaders.Length - ownBlock);
        int otherEnd = Math.Min(leaders.Length, OtherBlock + (1 << stage));
        for (int place = OtherBlock + circle.Place - ownBlock; place < otherEnd; place += blockLength)
            SendTotal(leaders[place], stage);
    }

    void SendTotal(int to, int slot)
    {
        offer[SlotAt] = 2 * slot + parity;
        world.Send(tag, to, MemoryMarshal.AsBytes(offer.AsSpan(0, ValuesAt + count)));
    }

    /// <summary>Null until the offer has come.</summary>
    long[]? TryTake(int slot)
    {
        Offer wanted = offers[2 * slot + parity];
        while (!wanted.HasCome && world.TryReceive(tag, out _, out ReadOnlySpan<byte> message))
        {
            ReadOnlySpan<long> words = MemoryMarshal.Cast<byte, long>(message);
            offers[words[SlotAt]].Keep(words[ValuesAt..]);
        }

        if (!wanted.HasCome) return null;
        wanted.HasCome = false;
        return wanted.Values;
    }

    /// <summary>Whom a rank deals with in a reduction.</summary>
    /// <param name="Place">That of its leader among the leaders.</param>
    /// <param name="Members">The ranks that have its leader, who comes first.</param>
    sealed record Circle(int[] Leaders, int Place, int[] Members, int PlaceOnHost)
    {
        public static Circle ByHost(HostMap hosts, int rank)
        {
            int[] leaders = [.. Enumerable.Range(0, hosts.Count).Select(host => hosts.RanksOn(host)[0])];
            ReadOnlySpan<int> members = hosts.RanksOn(hosts.HostOf(rank));
            return new(leaders, hosts.HostOf(rank), [.. members], members.IndexOf(rank));
        }
    }

    sealed class Offer
    {
        public long[] Values { get; private set; } = [];

        public bool HasCome { get; set; }

        public void Keep(ReadOnlySpan<long> values)
        {
            if (Values.Length < values.Length) Values = new long[values.Length];
            values.CopyTo(Values);
            HasCome = true;
        }
    }
}
