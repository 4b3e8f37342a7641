namespace Pdes.Modeling;

/// <summary>All that an LP can see of, and do to, the rest of the simulation. Times are in ticks.</summary>
public readonly ref struct Context<TMessage> where TMessage : unmanaged
{
    readonly RankKernel<TMessage> kernel;
    readonly ref ProcessHeader self;
    readonly OpenSums sums;

    [MethodImpl(AggressiveInlining)]
    internal Context(RankKernel<TMessage> kernel, ref ProcessHeader self, long now)
    {
        this.kernel = kernel;
        this.self = ref self;
        Now = now;
        sums = kernel.Books.OpenAt(now);
        Memory = kernel.Memory.Of(kernel.Current.Target);
    }

    public long Now { get; }

    /// <summary>This LP's id, the same on any number of ranks.</summary>
    public int Self => self.Id;

    public int ProcessCount => kernel.ProcessCount;

    public ref RandomStream Random => ref self.Random;

    /// <summary>Whether any rows are kept, for a row that takes work to make. Nothing else may depend on it.</summary>
    public bool IsRecording => kernel.Notices.Rows is not null;

    internal RankKernel<TMessage> Kernel => kernel;

    internal OwnMemory Memory { get; }

    /// <summary>The model, for the parameters that its LPs share.</summary>
    [MethodImpl(AggressiveInlining)]
    public TModel Model<TModel>() where TModel : Model<TMessage> => (TModel)kernel.Model;

    /// <summary>
    /// Delivers <paramref name="message"/> to LP <paramref name="to"/> after a delay. Of simultaneous
    /// events, one with a lower <paramref name="priority"/> comes first.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Send(int to, long after, in TMessage message, sbyte priority = 0) =>
        kernel.Send(ref self, Now, to, after, priority, message);

    /// <summary>The same as <see cref="Send"/>, to the far end of a wire.</summary>
    [MethodImpl(AggressiveInlining)]
    public void SendOver(in Wire wire, long after, in TMessage message, sbyte priority = 0) =>
        kernel.Post(ref self, Now, wire.To, after, priority, message, wire.Allows(Self, after));

    /// <summary>Adds to a tally, unless the warm-up is still on.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add(Tally tally, long amount)
    {
        if (!sums.TryAdd(tally, amount)) kernel.Books.Add(tally, Now, amount);
    }

    /// <inheritdoc cref="Add(Tally, long)"/>
    [MethodImpl(AggressiveInlining)]
    public void Add(Tally tally, Int128 amount)
    {
        if (amount == (long)amount) Add(tally, (long)amount);
        else kernel.Books.AddToLedger(tally, Now, amount);
    }

    /// <summary>Adds to a tally as of an earlier time, for what an LP works out after the fact.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add(Tally tally, long amount, long at)
    {
        if (!sums.ReachBack(Now - at) || !sums.TryAdd(tally, amount)) kernel.Books.Add(tally, NotLater(at), amount);
    }

    /// <inheritdoc cref="Add(Tally, long, long)"/>
    [MethodImpl(AggressiveInlining)]
    public void Add(Tally tally, Int128 amount, long at)
    {
        if (amount == (long)amount) Add(tally, (long)amount, at);
        else kernel.Books.AddToLedger(tally, NotLater(at), amount);
    }

    /// <summary>Adds to one item of a tally array, unless the warm-up is still on.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add(TallyArray tallies, int index, long amount) =>
        kernel.Books.AddToCell(tallies.CellOf(index), Now, amount);

    /// <summary>Makes one item at least <paramref name="value"/>, unless the warm-up is still on.</summary>
    public void Raise(PeakArray peaks, int index, long value) =>
        kernel.Books.EnterInCell(peaks.Cells.CellOf(index), Now, value);

    /// <summary>Raises a level from now on, or lowers it.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Change(LevelTally level, long by) => kernel.Books.Change(level.Index, Now, by);

    /// <summary>Writes a row, if records are kept. Those of the warm-up are written too.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Record<TRow>(RecordTable<TRow> table, in TRow row) where TRow : unmanaged
    {
        if (IsRecording) kernel.Record(table.Index, Now, row);
    }

    /// <summary>
    /// Writes a row that is known ahead. It takes its place at time <paramref name="at"/>, if the run gets that far.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Record<TRow>(RecordTable<TRow> table, in TRow row, long at) where TRow : unmanaged
    {
        if (at < Now) ThrowRowInPast();
        if (IsRecording) kernel.Record(table.Index, at, row);
    }

    /// <summary>Counts a value as of time <paramref name="at"/>, unless the warm-up was still on.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Count(Histogram histogram, long value, long at) => kernel.Books.Count(histogram, NotLater(at), value);

    /// <summary>Adds one observation, unless the warm-up is still on.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Observe(SampleTally tally, long value)
    {
        Add(tally.Count, 1);
        Add(tally.Sum, value);
        if (value == (int)value) Add(tally.Squares, value * value);
        else Add(tally.Squares, Math.BigMul(value, value));
    }

    /// <summary>Hashes an outcome into the run's digest, with this LP's id and the present time.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Digest(long outcome) => kernel.Books.Digest(self.Id, Now, outcome);

    /// <summary>Hashes an outcome into the digest as of an earlier time.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Digest(long outcome, long at) => kernel.Books.Digest(self.Id, NotLater(at), outcome);

    /// <summary>
    /// Reports that a job has just gone from one place of an <see cref="TimeParallel.IRecurrentModel"/> to another.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Track(int from, int to) => kernel.MoveWatcher?.Track(from, to, Now);

    /// <summary>Shows the user a line, once this event has committed and after those of all earlier events.</summary>
    public void Print(string text) => kernel.Print(text);

    /// <summary>
    /// Ends the run after the notice that <see cref="Layout{TMessage}.AllowStop"/> gave.
    /// All events before then still run.
    /// </summary>
    public void Stop() => kernel.RequestStop(Now);

    /// <summary>Ends the run without a result, as for a deadlock. The user sees the reason, LP and time.</summary>
    public void Fail(string reason) => kernel.Abandon(reason);

    internal Envelope SendToSelf(long after, in TMessage message, sbyte priority) =>
        kernel.SendToSelf(ref self, Now, after, priority, message);

    static void ThrowRowInPast() =>
        throw new ModelException("it wrote a row as of a time that has passed. Put that time in a column");

    [MethodImpl(AggressiveInlining)]
    long NotLater(long time)
    {
        if (time > Now) throw SendErrors.FutureOutcome();
        return time;
    }
}
