using Pdes.Hosting.Input.Captures;
using Pdes.Hosting.Input.Tables;
using Pdes.Hosting.Input.Values;

namespace Pdes.Hosting.Input;

/// <summary>Reads a column of measured lengths of time.</summary>
static class SampleImport
{
    const int MostValues = 10_000_000;

    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static DataColumn Read(string path, ColumnQuery query)
    {
        var file = new DataFile(path);
        if (CaptureReader.IsCapture(file))
            throw new InvalidDataException($"'{path}' is a packet capture, which can only be replayed as a trace");

        var log = new ReadLog(query);
        using IRowSource rows = TableReader.Open(file, [new(query.Columns, Meaning.Length)], query.Hints, log);
        var amounts = new Amounts(rows, query.Unit);
        var values = new List<double>();
        while (rows.MoveNext())
        {
            Value cell = rows.Values[0];
            decimal length = amounts.Of(cell);
            if (amounts.Form == Form.Date) throw rows.Refuse(rows.Line, "this is a date, not a length of time");
            if (length < 0) throw BelowZero(rows, cell.Amount);
            if (values.Count == MostValues)
                throw rows.Refuse(rows.Line, $"the file has more than the limit of {MostValues} values");
            values.Add(Decimals.ToDouble(length));
        }

        if (values.Count == 0) throw log.NothingRead(path);
        if (values.Count == 1) log.Note("Only one value was read, so every draw is the same.");
        return new([.. values], log.Summary(values.Count, values.Min(), values.Max(), amounts.AreSeconds));
    }

    static InvalidDataException BelowZero(IRowSource rows, decimal amount) =>
        rows.Refuse(rows.Line, $"'{amount}' is below 0. If it stands for no value, set missing = \"{amount}\"");
}
