using Pdes.Kernel;
using Pdes.Statistics;

namespace Pdes.Modeling;

/// <summary>All that an LP can see of, and do to, the rest of the simulation. Times are in ticks.</summary>
public readonly ref struct Context<TMessage> where TMessage : unmanaged
{
    readonly RankKernel<TMessage> kernel;
    readonly ref ProcessHeader self;

    [MethodImpl(AggressiveInlining)]
    internal Context(RankKernel<TMessage> kernel, ref ProcessHeader self, long now)
    {
        this.kernel = kernel;
        this.self = ref self;
        Now = now;
    }

    public long Now { get; }

    /// <summary>This LP's id, the same on any number of ranks.</summary>
    public int Self => self.Id;

    public int ProcessCount => kernel.ProcessCount;

    public ref RandomStream Random => ref self.Random;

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

    /// <summary>Adds to a tally, unless the warm-up is still on.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add(Tally tally, Int128 amount) => kernel.Tallies.Add(tally, amount);

    /// <summary>Adds one observation, unless the warm-up is still on.</summary>
    public void Observe(SampleTally tally, long value)
    {
        Add(tally.Count, 1);
        Add(tally.Sum, value);
        Add(tally.Squares, Math.BigMul(value, value));
    }

    /// <summary>Hashes an outcome into the run's digest, with this LP's id and the present time.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Digest(long outcome) => kernel.Tallies.Outcomes += Ledger.Hash(self.Id, Now, outcome);
}
