using Pdes.Hosting.Library;

namespace Pdes.Hosting;

/// <summary>A message that an LP has sent.</summary>
/// <param name="At">When it arrives, in ticks.</param>
public readonly record struct SentMessage<TMessage>(int To, long At, TMessage Message) where TMessage : unmanaged;

/// <summary>Looks into an LP with the context that its collections and timers need. It must only read.</summary>
public delegate T LpReader<TProcess, TMessage, out T>(ref TProcess lp, ref Context<TMessage> sim)
    where TMessage : unmanaged;

/// <summary>
/// One LP in the real kernel, for a test to send messages to. What it sends to itself comes back, and what it sends to
/// others is only listed. Times are in ticks. A handler's exception comes out as itself, and a broken rule as a
/// <see cref="SimulationFailedException"/>.
/// </summary>
public sealed class LpTester<TProcess, TMessage> : IDisposable
    where TProcess : unmanaged, IProcess<TMessage>
    where TMessage : unmanaged
{
    readonly ScenarioLoader loader;
    readonly List<string> printed = [];
    LoneProcess<TProcess, TMessage>? process;
    bool isOver;

    internal LpTester(ScenarioSource scenario, ScenarioLoader loader, int? id, TProcess? state)
    {
        this.loader = loader;
        try
        {
            Model model = new SoloTransport().OnRoot(() => scenario.ReadOpenEnded(loader))!.Scenario.Model;
            process = new(model, id);
            if (state is { } given) process.State = BorrowedState.Refuse(given);
            process.Start();
        }
        catch (Exception error)
        {
            Dispose();
            if (error is AgreedFailureException) throw new SimulationInputException(error.Message);
            if (error is ModelException) throw new SimulationFailedException(error.Message);
            throw;
        }
    }

    public int Id => Process.Id;

    public long Now { get; private set; }

    /// <summary>A copy of the LP's fields. Its collections are read with <see cref="Read"/>.</summary>
    public TProcess State => Process.State;

    /// <summary>All that it has sent so far, also to itself, in that order. Cancelled timers are left out.</summary>
    public IReadOnlyList<SentMessage<TMessage>> Sent =>
    [
        .. Process.Recorder.Sends.Select(
            sent => new SentMessage<TMessage>(sent.Envelope.Target, sent.Envelope.Time, sent.Message)),
    ];

    /// <summary>All its lines so far, each headed by its name and the time.</summary>
    public IReadOnlyList<string> Printed
    {
        get
        {
            printed.AddRange(Process.Kernel.Notices.TakeOutput(TimeScale.Never).Select(line => line.Text));
            return [.. printed];
        }
    }

    LoneProcess<TProcess, TMessage> Process => process ?? throw new ObjectDisposedException(GetType().Name);

    /// <summary>The model, for its tallies and its scale of time.</summary>
    public TModel Model<TModel>() where TModel : Model<TMessage> => (TModel)Process.Kernel.Model;

    /// <summary>
    /// Delivers a message, and advances to its time. The LP's own events of that time and priority come first.
    /// </summary>
    public void Deliver(long at, TMessage message, sbyte priority = 0)
    {
        RequireRunning(at);
        if (at >= Process.Kernel.End)
            throw new ArgumentOutOfRangeException(nameof(at), $"The run ends at tick {Process.Kernel.End}.");
        Process.Post(at, message, priority);
        AdvanceTo(at);
    }

    /// <summary>Runs the LP's own events up to and including that time, or until the run ends.</summary>
    public void AdvanceTo(long time)
    {
        RequireRunning(time);

        // A handler that throws leaves its LP halfway through an event.
        isOver = true;
        Process.RunThrough(Math.Min(time, Process.Kernel.End));
        Now = Math.Min(time, Process.Kernel.End);
        isOver = false;
    }

    /// <summary>Ends the run now, so that the LP closes its statistics.</summary>
    public void Finish()
    {
        RequireRunning(Now);
        isOver = true;
        Process.Finish(Now);
    }

    /// <summary>What has been added to a tally since the warm-up.</summary>
    public long Total(Tally tally)
    {
        if (tally == default) throw new ArgumentException("The model has never made this tally.", nameof(tally));
        return checked((long)FlushedLedger().Total(tally));
    }

    /// <summary>What has been added to an item of a tally array since the warm-up.</summary>
    public long Total(TallyArray array, int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, array.Length);
        return FlushedLedger().Unbatched.Cells[array.CellOf(index)];
    }

    /// <summary>Where a level now stands, with the changes of the warm-up.</summary>
    public long ValueOf(LevelTally level) => level == default
        ? throw new ArgumentException("The model has never made this level.", nameof(level))
        : FlushedLedger().ValueOf(level);

    /// <summary>Reads a collection or a timer, as in <c>(ref lp, ref sim) => lp.Waiting.At(0, ref sim)</c>.</summary>
    public T Read<T>(LpReader<TProcess, TMessage, T> read)
    {
        try
        {
            return Process.Read(read, Now);
        }
        catch (ModelException error)
        {
            throw new SimulationFailedException(error.Message);
        }
    }

    public void Dispose()
    {
        process?.Dispose();
        process = null;
        loader.Dispose();
    }

    Ledger FlushedLedger()
    {
        Process.Kernel.Books.Flush();
        return Process.Kernel.Books.Ledger;
    }

    void RequireRunning(long time)
    {
        if (isOver) throw new InvalidOperationException("The LP has finished or failed, and runs no further.");
        if (time < Now) throw new ArgumentOutOfRangeException(nameof(time), $"Tick {time} is before now, {Now}.");
    }
}
