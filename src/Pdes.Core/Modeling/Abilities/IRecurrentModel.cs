namespace Pdes.TimeParallel;

/// <summary>
/// A model whose state is roughly a count of jobs in each of some places. Its run can be cut wherever that state
/// recurs. When <see cref="Model.IsWatched"/>, its LPs must report every move with
/// <see cref="Context{TMessage}.Track"/> as it happens, and begin from <see cref="Model.StartState"/> if there is one.
/// </summary>
public interface IRecurrentModel
{
    /// <summary>The names of the places. None if this instance has no such state.</summary>
    IReadOnlyList<string> Places { get; }

    IReadOnlyList<int> InitialState { get; }

    /// <summary>Whether the counts are the whole state, so that matching them is exact.</summary>
    bool IsMemoryless { get; }

    /// <summary>
    /// A state from which the future does not depend on the past, whatever the laws; null if none is known.
    /// </summary>
    Regeneration? Regeneration => null;

    /// <summary>
    /// Adds what can happen next in a state, as if all times were exponential and transits took none.
    /// </summary>
    void ListMoves(ReadOnlySpan<int> state, List<Move> moves);
}

/// <summary>The model is empty, or a job has just come from outside to find it so.</summary>
public sealed class Regeneration
{
    Regeneration(int? place) => Place = place;

    /// <summary>For a model whose arrivals are all Poisson.</summary>
    public static Regeneration WhenEmpty { get; } = new(null);

    internal int? Place { get; }

    /// <summary>For a model with one stream of single arrivals, which come to <paramref name="place"/>.</summary>
    public static Regeneration OnArrivalAt(int place) => new(place);
}

/// <summary>One job going from place to place, at a rate per tick.</summary>
public readonly record struct Move(int From, int To, double Rate)
{
    public const int Outside = -1;

    /// <summary>Between two places. No state with a job here is matched.</summary>
    public const int InTransit = -2;
}
