namespace Pdes.Modeling;

/// <summary>A row of the ledger that is a better estimate of a tally than the tally itself.</summary>
/// <param name="Scale">What one unit of the row is worth.</param>
sealed record StandIn(Tally For, Tally Row, double Scale);
