using Pdes.Kernel;
using Pdes.Statistics;

namespace Pdes.Running;

/// <summary>How far a run has come. All ranks hold the same values.</summary>
/// <param name="Floor">Everything before this time is done.</param>
/// <param name="Reached">Nothing at or past this time has been committed.</param>
/// <param name="End">The scenario's end, or an earlier one after an error in a handler.</param>
readonly record struct Frontier(long Floor, long Reached, long End);

sealed record RankOutcome(Ledger Ledger, Figures Figures, Fault? Fault = null);

/// <summary>One rank's part in a protocol. Every rank makes the same calls in the same order.</summary>
interface IEngine : IDisposable
{
    void Start();

    /// <summary>Does a fraction of a second's work, none of it at or past <paramref name="until"/>.</summary>
    Frontier Step(long until);

    /// <summary>Closes the statistics at <paramref name="time"/>, before which everything is done.</summary>
    RankOutcome Finish(long time);
}
