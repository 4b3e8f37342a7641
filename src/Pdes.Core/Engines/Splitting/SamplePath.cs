namespace Pdes.Engines.Splitting;

/// <summary>One path of a model that can be saved and taken up again, and that parts from its copies.</summary>
abstract class SamplePath(int tallyCount) : IDisposable
{
    /// <summary>What each recorded tally has gained, until it is taken.</summary>
    public readonly Int128[] Gains = new Int128[tallyCount];

    /// <summary>The indices of those gains that may not be 0.</summary>
    public readonly List<int> Gained = [];

    /// <summary>Everything before this time has happened.</summary>
    public long Time;

    /// <summary>Of this path and all its copies.</summary>
    public long Events;

    /// <summary>
    /// The work so far, in nanoseconds of a typical core. It is counted and not timed, so all ranks agree on it.
    /// </summary>
    public long Cost;

    /// <summary>What plain simulation spends on one of the events, in the same unit.</summary>
    public abstract double PlainCostOfEvent { get; }

    /// <summary>Goes on for a short stage, at most to <paramref name="until"/>, and returns the importance.</summary>
    /// <exception cref="PathFailedException">The model has thrown.</exception>
    public abstract double Advance(long until);

    public abstract void Save(int slot);

    public abstract void Restore(int slot);

    /// <summary>Gives it a future of its own, apart from that of the state just saved.</summary>
    public abstract void Diverge();

    /// <summary>It has reached the end of a whole run, and records what the model enters only then.</summary>
    public virtual void Close()
    {
    }

    [MethodImpl(AggressiveInlining)]
    public void Record(int index, Int128 amount)
    {
        if (Gains[index] == 0) Gained.Add(index);
        Gains[index] += amount;
    }

    public virtual void Dispose()
    {
    }
}

sealed class PathFailedException(Notice fault) : Exception(fault.Text)
{
    public Notice Fault => fault;
}
