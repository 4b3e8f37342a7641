namespace Pdes.Running;

/// <summary>Lets the handlers of a replay write their rows, as that may be where they threw, and keeps none.</summary>
sealed class DiscardedRecords(Model model) : IRecordKeeper, IDisposable
{
    public PendingRows[] Rows { get; } = [.. model.Tables.Select(table => new PendingRows(table.RowBytes))];

    PendingRows?[] IRecordKeeper.Rows => Rows;

    public void Pass(long time, ITransport transport)
    {
        var discarder = default(Discarder);
        foreach (PendingRows rows in Rows) rows.Take(time, ref discarder);
    }

    public void End(long time, ITransport transport) => Pass(time + 1, transport);

    public void Dispose()
    {
        foreach (PendingRows rows in Rows) rows.Dispose();
    }

    readonly struct Discarder : IRowVisitor
    {
        public unsafe void Visit(in RowKey key, byte* row)
        {
        }
    }
}
