using Pdes.Partitioning;
using Pdes.Running;
using Pdes.Statistics;

namespace Pdes.Kernel;

/// <summary>A handler's error. The one with the earliest envelope is what a sequential run would meet.</summary>
sealed record Fault(Envelope At, string Message);

/// <summary>One rank's LPs and pending events, as the protocols see them: without the message type.</summary>
abstract class RankKernel(Model model, Blueprint blueprint, Partition partition, Channels channels) : IDisposable
{
    public readonly Model Model = model;
    public readonly Ledger Ledger = new(model.TallyCount, model.Warmup);
    public readonly int ProcessCount = blueprint.ProcessCount;

    public OpenBatch Tallies = new(model.TallyCount);

    /// <summary>The event being handled, or the last one. Its time is -1 until the first.</summary>
    public Envelope Current = new() { Time = -1 };

    /// <summary>The running <see cref="Execute"/> stops before this time.</summary>
    public long Limit;

    public Blueprint Blueprint => blueprint;

    public Partition Partition => partition;

    public Channels Channels => channels;

    public int Rank => channels.Transport.Rank;

    /// <summary>No event at or past this time needs to run.</summary>
    public long End { get; private set; } = model.Settings.End;

    public long Executed { get; protected set; }

    /// <summary>Set by the first error. The rank then runs no more events, while the others catch up to its time.</summary>
    public Fault? Fault { get; private set; }

    /// <summary>The time of the first pending event; never if there is none.</summary>
    public abstract long NextTime { get; }

    public void EndBy(long time) => (End, Limit) = (Math.Min(End, time), Math.Min(Limit, time));

    public abstract void Start();

    /// <summary>Runs up to <paramref name="budget"/> events before <paramref name="limit"/>, in order. Returns how many.</summary>
    public abstract int Execute(long limit, int budget);

    /// <summary>Takes events that another rank sent.</summary>
    public abstract void Deliver(ReadOnlySpan<byte> batch);

    /// <summary>Lets the LPs close their statistics, and adds the kernel's counts to the protocol's.</summary>
    public RankOutcome Finish(long time, Figures figures)
    {
        Tallies.MoveTo(time - 1, Ledger);
        if (Fault is null) FinishProcesses(time);
        Tallies.Close(Ledger);
        figures[Figure.Events] = Executed;
        figures[Figure.Lps] = partition.LocalsOf(Rank, new(0, ProcessCount)).Count;
        figures[Figure.RemoteEvents] = channels.EventsSent;
        figures[Figure.Batches] = channels.BatchesSent;
        figures[Figure.NullMessages] = channels.NullMessages;
        return new(Ledger, figures, Fault);
    }

    public abstract void Dispose();

    protected abstract void FinishProcesses(long time);

    protected void Fail(Exception error)
    {
        string cause = error is ModelException ? error.Message : $"{error.GetType().Name}: {error.Message}";
        string time = Model.Time.Format(Math.Max(Current.Time, 0));
        Fault = new(Current, $"LP {partition.IdOf(Rank, Current.Target)} at time {time}: {cause}");
        EndBy(Current.Time + 1);
    }
}
