namespace Pdes.Engines.Splitting;

/// <summary>Hands a path the tallies that it records, and drops all else that its LPs count.</summary>
sealed class PathEscrow : Escrow
{
    readonly SamplePath path;
    readonly long countsFrom;

    // For each of the model's tallies, its index among those recorded, or -1.
    readonly int[] indexOf;

    public PathEscrow(SamplePath path, Tally[] recorded, int tallyCount, long countsFrom)
    {
        this.path = path;
        this.countsFrom = countsFrom;
        indexOf = new int[tallyCount];
        Array.Fill(indexOf, -1);
        for (int index = 0; index < recorded.Length; index++) indexOf[recorded[index].Index] = index;
    }

    public bool HasNotice { get; set; }

    [MethodImpl(AggressiveOptimization)]
    public override void Add(Tally tally, long time, Int128 amount)
    {
        int index = indexOf[tally.Index];
        if (index >= 0 && time >= countsFrom && amount != 0) path.Record(index, amount);
    }

    public override void Count(Histogram histogram, long time, long value)
    {
    }

    public override void AddToCell(int cell, long amount)
    {
    }

    public override void Change(int level, long time, long change)
    {
    }

    public override void Recorded(int table, long position)
    {
    }

    public override void AddFingerprint(long time, int process, ulong hash)
    {
    }

    public override void Overwriting(int offset, ReadOnlySpan<byte> old)
    {
    }

    public override void Notified(NoticeKind kind) => HasNotice = true;
}
