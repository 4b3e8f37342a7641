namespace Pdes.Kernel;

/// <summary>
/// Lets another thread see which handler a rank is in. It reads what the kernel keeps anyway, so events pay nothing.
/// </summary>
sealed class HandlerProbe : IDisposable
{
    [ThreadStatic]
    static HandlerProbe? ofThread;

    readonly List<RankKernel> kernels = [];

    /// <summary>Sees the kernels that the calling thread makes from now on.</summary>
    public HandlerProbe() => ofThread = this;

    public static HandlerProbe? OfThread => ofThread;

    public void Add(RankKernel kernel)
    {
        lock (kernels) kernels.Add(kernel);
    }

    public void Remove(RankKernel kernel)
    {
        lock (kernels) kernels.Remove(kernel);
    }

    /// <summary>Null while the rank is not in a model's handler. Two equal ones are of one and the same call.</summary>
    public HandlerCall? Look()
    {
        lock (kernels) return kernels.Select(kernel => kernel.CurrentCall).FirstOrDefault(call => call is not null);
    }

    public void Dispose() => ofThread = null;
}

/// <param name="Attempted">Tells apart the runs of an event that is rolled back.</param>
/// <param name="IsEvent">False for Start, Finish and the like, which may well take long.</param>
readonly record struct HandlerCall(RankKernel Kernel, long Time, EventId Event, int Local, long Attempted, bool IsEvent)
{
    /// <summary>Whether the event may have run too early, on a state that no sequential run reaches.</summary>
    public bool MayBePremature => IsEvent && Kernel.Escrow is not null && Kernel.Partition.Ranks > 1;

    public override string ToString()
    {
        string process = Kernel.Blueprint.NameOf(Kernel.Partition.IdOf(Kernel.Rank, Local));
        return $"{process} at time {Kernel.Model.Time.Format(Math.Max(Time, 0))}";
    }
}
