using System.Globalization;

namespace Pdes.Hosting.Input;

/// <summary>Reads a column's numbers with either decimal mark, and notices when the column does not say which it has.</summary>
/// <param name="mark">Null until the user or a number settles it.</param>
sealed class DecimalReader(char? mark)
{
    const string Remedy = "Say which with decimal = \",\" or decimal = \".\" beside 'column'";

    // Cells such as 1,234, whose mark could also group thousands. They were read as decimals.
    string? unsureComma, unsurePoint;

    /// <summary>Once the column has been read, why its numbers cannot be trusted; null if they can.</summary>
    public string? Doubt => (mark == ',' ? unsurePoint : unsureComma) is { } cell ? $"'{cell}' could have a decimal mark or a thousands separator. {Remedy}" : null;

    /// <summary>Null unless the cell is a finite number of at least 0.</summary>
    public double? Read(string cell, out string? problem)
    {
        problem = "is not a number of at least 0";
        int last = cell.AsSpan().LastIndexOfAny('.', ',');
        if (last >= 0)
        {
            char own = cell[last], other = own == '.' ? ',' : '.';
            bool isRepeated = cell.IndexOf(own, StringComparison.Ordinal) < last;
            bool couldGroup = !cell.Contains(other, StringComparison.Ordinal) && cell.Length - last == 4 && cell.IndexOf(own, StringComparison.Ordinal) <= 3 && cell[0] != '0' && last > 0 && char.IsAsciiDigit(cell[^2]) && char.IsAsciiDigit(cell[^3]);
            char? shown = isRepeated ? other : couldGroup ? null : own;
            if (shown is not null && mark is not null && shown != mark)
            {
                problem = $"has another decimal mark than the '{mark}' that the column has, or was said to have";
                return null;
            }

            mark ??= shown;
            if (mark is null && own == ',') unsureComma ??= cell;
            if (mark is null && own == '.') unsurePoint ??= cell;
            char used = mark ?? own;
            cell = cell.Replace(used == '.' ? "," : ".", "", StringComparison.Ordinal).Replace(',', '.');
        }

        return double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value is >= 0 and <= double.MaxValue ? value : null;
    }
}
