namespace Pdes.Data;

/// <summary>Where a row of a trace has each of its <see cref="IRowSource.Values"/>.</summary>
static class TraceField
{
    public const int Time = 0, Size = 1;
}
