namespace Pdes.Modeling;

/// <summary>A model that can do without <c>end</c> when all its arrivals are recorded ones.</summary>
public interface IReplayModel
{
    /// <summary>What <see cref="FindEnd"/> returns if the last arrival is never served.</summary>
    const long Endless = -1;

    bool ReplaysAllArrivals { get; }

    /// <summary>
    /// The time, in ticks, when the last arrival has been served. It is asked for after the model has been prepared.
    /// </summary>
    long FindEnd();
}
