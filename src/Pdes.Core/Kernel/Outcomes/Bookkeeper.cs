namespace Pdes.Kernel;

/// <summary>
/// Takes what a rank's LPs tally. Additions to the batch that the rank is working in go to a plain array, and
/// reach the ledger when time moves on.
/// </summary>
sealed class Bookkeeper(Ledger ledger, Func<int> runningProcess)
{
    const int MostCached = 8192;

    /// <summary>The sum of the hashes of the outcomes since the last flush.</summary>
    public ulong Outcomes;

    readonly long[] open = GC.AllocateArray<long>(ledger.TallyCount, pinned: true);
    readonly int cachedCount = Math.Min(ledger.TallyCount, MostCached);
    readonly bool keepsFingerprints = ledger.Fingerprints is not null;
    readonly LogHistogram?[] histograms = ledger.Histograms;
    readonly long[] cells = ledger.Unbatched.Cells;

    // From this time on, an addition to a cell needs nothing else.
    long cellsAreOpenFrom = ledger.Fingerprints is null ? ledger.Warmup : TimeScale.Never;
    long openStart;
    ulong batchLength;

    // The same length, but 0 while the batch is shut.
    ulong openLength;

    // The same length, but 0 in the warm-up, as counts go straight to the ledger.
    ulong countingLength;
    int openBatch;
    Escrow? escrow;
    DelayedSums delayed;

    public Ledger Ledger => ledger;

    /// <summary>Later additions count at this time, so what an LP adds as it finishes is in the last batch.</summary>
    public long LastTime { get; set; } = TimeScale.Never;

    /// <summary>
    /// Whether the open batch takes what it can even with an escrow. The engine must then be able to subtract it.
    /// </summary>
    public bool KeepsBatchOpen
    {
        get;
        set
        {
            field = value;
            OpenOrShut();
        }
    }

    /// <summary>
    /// Keeps books over a few batches, and throws them away. That compiles the ledger's code on all ranks at once,
    /// where each would otherwise hold up the others at its first event.
    /// </summary>
    public static void Rehearse(bool hasHistograms)
    {
        var books = new Bookkeeper(new(tallyCount: 1, warmup: 0, histogramCount: 1), runningProcess: () => 0);
        foreach (long time in (ReadOnlySpan<long>)[0, 0, Ledger.MaxBatches])
        {
            books.Add(new Tally(1), time, amount: 1);
            if (hasHistograms) books.CountSlowly(new Histogram(1), time, value: 1);
        }
    }

    /// <summary>They hold for the whole of an event, as only an addition at a later time opens another batch.</summary>
    [MethodImpl(AggressiveInlining)]
    public OpenSums OpenAt(long time)
    {
        ulong age = (ulong)(time - openStart);
        return FirstSums(count: age < openLength ? cachedCount : 0, age);
    }

    /// <summary>For what the event's own <see cref="OpenSums"/> did not take.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public void Add(Tally tally, long time, long amount)
    {
        if ((uint)tally.Index >= (uint)open.Length) MisuseException.ThrowUnmadeTally();
        if (escrow is not null && !keepsFingerprints) escrow.Add(tally, time, amount);
        else if ((ulong)(time - openStart) >= openLength) AddToLedger(tally, time, amount);
        else AddToOpen(delayed.Exchange(open, tally.Index, amount));
    }

    [MethodImpl(AggressiveInlining)]
    public void Count(Histogram histogram, long time, long value)
    {
        LogHistogram?[] all = histograms;
        int index = histogram.Index;
        bool isOpen = (ulong)(time - openStart) < countingLength;
        if (isOpen && (uint)index < (uint)all.Length && all[index] is { } counts && counts.TakesQuickly(value))
            counts.AddQuickly(value, openBatch);
        else
            CountSlowly(histogram, time, value);
    }

    [MethodImpl(AggressiveInlining)]
    public void AddToCell(int cell, long time, long amount)
    {
        if (time >= cellsAreOpenFrom) UnbatchedSums.AddTo(ref cells[cell], amount);
        else EnterInCell(cell, time, amount);
    }

    /// <summary>The slow way, which also serves a cell that keeps a peak.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public void EnterInCell(int cell, long time, long amount)
    {
        if (time < ledger.Warmup) return;
        if (keepsFingerprints) AddFingerprint(time, (ulong)amount * SplitMix.Mix((ulong)(cell + 1L) << 32));
        if (escrow is null) ledger.Unbatched.Enter(cell, amount);
        else escrow.AddToCell(cell, amount);
    }

    /// <summary>A change as the run ends has no time left to count in.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Change(int level, long time, long change)
    {
        if (time > LastTime) return;
        if (keepsFingerprints) AddFingerprint(time, (ulong)change * SplitMix.Mix(~(ulong)level));
        if (escrow is null) EnterChange(level, time, change);
        else escrow.Change(level, time, change);
    }

    [MethodImpl(AggressiveInlining)]
    public void Digest(int process, long time, long outcome)
    {
        ulong hash = Ledger.Hash(process, time, outcome);
        Outcomes += hash;
        if (keepsFingerprints) AddFingerprint(time, hash);
    }

    /// <summary>Puts a final addition in the ledger, past any escrow.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Enter(Tally tally, long time, Int128 amount)
    {
        ledger.Add(tally, time, amount);
        MoveOnTo(time);
    }

    /// <inheritdoc cref="Enter(Tally, long, Int128)"/>
    [MethodImpl(AggressiveInlining)]
    public void Enter(Histogram histogram, long time, long value)
    {
        ledger.Count(histogram, time, value);
        MoveOnTo(time);
    }

    /// <inheritdoc cref="Enter(Tally, long, Int128)"/>
    [MethodImpl(AggressiveInlining)]
    public void EnterChange(int level, long time, long change)
    {
        ledger.Change(level, time, change);
        MoveOnTo(time);
    }

    /// <summary>Hands all further additions to <paramref name="holder"/>; null takes them back.</summary>
    public void HandTo(Escrow? holder)
    {
        escrow = holder;
        OpenOrShut();
        cellsAreOpenFrom = holder is null && !keepsFingerprints ? ledger.Warmup : TimeScale.Never;
    }

    /// <summary>
    /// Not while Time Warp's journal has entries, as those go by differences of <see cref="Outcomes"/>.
    /// </summary>
    public void Flush()
    {
        FlushSums();
        ledger.Outcomes += Outcomes;
        Outcomes = 0;
    }

    [MethodImpl(AggressiveOptimization)]
    void FlushSums()
    {
        while (delayed.TryTake(out int index, out long amount)) AddToOpen((index, amount));

        // Sums with nothing in them are many, and are passed over a vector at a time: as bytes, which is precompiled.
        const int Stretch = 256;
        for (int first = 0; first < open.Length; first += Stretch)
        {
            Span<long> sums = open.AsSpan(first, Math.Min(Stretch, open.Length - first));
            if (!MemoryMarshal.AsBytes(sums).ContainsAnyExcept((byte)0)) continue;
            if (openStart >= ledger.Warmup) ledger.AddAll(first, sums, openStart);
            sums.Clear();
        }

        batchLength = 0;
        OpenOrShut();
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public void AddToLedger(Tally tally, long time, Int128 amount)
    {
        if (tally.Index < 0) MisuseException.ThrowUnmadeTally();
        time = Math.Min(time, LastTime);
        if (keepsFingerprints && amount != 0)
            AddFingerprint(time, (ulong)amount * SplitMix.Mix((ulong)tally.Index + 1));
        if (escrow is null) Enter(tally, time, amount);
        else escrow.Add(tally, time, amount);
    }

    [MethodImpl(AggressiveInlining)]
    void AddToOpen((int Index, long Amount) addition)
    {
        var tally = new Tally(addition.Index + 1);
        if (!FirstSums(open.Length, age: 0).TryAdd(tally, addition.Amount))
            ledger.Add(tally, openStart, addition.Amount);
    }

    [MethodImpl(AggressiveInlining)]
    unsafe OpenSums FirstSums(int count, ulong age) =>
        new((long*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(open)), count, age);

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void CountSlowly(Histogram histogram, long time, long value)
    {
        if (histogram.Index < 0) throw MisuseException.UnmadeHistogram();
        if (value < 0) throw SendErrors.NegativeCount(value);
        if (escrow is null) Enter(histogram, Math.Min(time, LastTime), value);
        else escrow.Count(histogram, time, value);
    }

    /// <summary>Opens the batch of a time that the ledger has just taken, if that is past the open one.</summary>
    [MethodImpl(AggressiveInlining)]
    void MoveOnTo(long time)
    {
        if (time >= openStart + (long)batchLength && !keepsFingerprints) Open(time);
    }

    [MethodImpl(NoInlining)]
    void Open(long time)
    {
        FlushSums();
        openStart = ledger.PreviousEdge(time);
        batchLength = (ulong)(ledger.NextEdge(time) - openStart);
        if (time >= ledger.Warmup) openBatch = ledger.BatchOf(time);
        OpenOrShut();
    }

    [MethodImpl(AggressiveInlining)]
    void OpenOrShut()
    {
        openLength = escrow is null || KeepsBatchOpen ? batchLength : 0;
        countingLength = openStart >= ledger.Warmup ? openLength : 0;
    }

    [MethodImpl(NoInlining)]
    void AddFingerprint(long time, ulong hash)
    {
        if (escrow is null) ledger.AddFingerprint(time, runningProcess(), hash);
        else escrow.AddFingerprint(time, runningProcess(), hash);
    }
}
