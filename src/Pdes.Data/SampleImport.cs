using Pdes.Data.Captures;
using Pdes.Data.Tables;

namespace Pdes.Data;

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
            decimal length = amounts.LengthOf(rows.Values[0]);
            if (values.Count == MostValues)
                throw rows.Refuse(rows.Line, $"the file has more than the limit of {MostValues} values");
            values.Add(Decimals.ToDouble(length));
        }

        if (values.Count == 0) throw log.NothingRead(path);
        if (values.Count == 1) log.Note("Only one value was read, so every draw is the same.");
        return new([.. values], log.Summary(values.Count, values.Min(), values.Max(), amounts.AreSeconds));
    }
}
