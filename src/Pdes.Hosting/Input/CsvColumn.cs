using System.Globalization;
using nietras.SeparatedValues;

namespace Pdes.Hosting.Input;

/// <summary>Reads the durations in one column of a CSV file.</summary>
static class CsvColumn
{
    /// <param name="column">A header, or a number from 1.</param>
    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static double[] Read(string path, string column)
    {
        using SepReader reader = Sep.Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All })
            .FromText(TextFile.Read(path));
        var values = new List<double>();
        int? index = null;
        foreach (SepReader.Row row in reader)
        {
            if (row.Span.IsWhiteSpace()) continue;
            bool isFirst = index is null;
            index ??= Find(column, row[..].ToStringsArray(), path);
            string cell = index < row.ColCount ? row[index.Value].ToString() : "";
            if (isFirst && cell == column) continue;
            if (double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value is >= 0 and <= double.MaxValue) values.Add(value);
            else if (!isFirst || value != 0) throw new InvalidDataException($"{path}:{row.LineNumberFrom}: '{cell}' is not a number of at least 0");
        }

        return values.Count > 0 ? [.. values] : throw new InvalidDataException($"'{path}' has no numbers in column '{column}'");
    }

    static int Find(string column, string[] firstRow, string path)
    {
        if (int.TryParse(column, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= firstRow.Length) return number - 1;
        int index = Array.IndexOf(firstRow, column);
        return index >= 0 ? index : throw new InvalidDataException($"'{path}' has no column '{column}'. {Spelling.Suggest(column, firstRow)}");
    }
}
