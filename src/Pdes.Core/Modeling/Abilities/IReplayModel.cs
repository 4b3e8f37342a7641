namespace Pdes.Modeling;

/// <summary>A model that can do without <c>end</c> when all its arrivals are recorded ones.</summary>
public interface IReplayModel
{
    bool ReplaysAllArrivals { get; }

    /// <summary>
    /// The time, in ticks, when the last arrival has been served. It is asked for after the model has been prepared.
    /// </summary>
    long FindEnd();
}
