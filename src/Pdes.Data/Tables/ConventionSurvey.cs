namespace Pdes.Data.Tables;

/// <summary>
/// Reads through a table for a cell that settles what another leaves open, as "1,25" does for "1,250".
/// </summary>
/// <param name="datesMatter">Whether the day counts even if all rows have the same.</param>
sealed class ConventionSurvey(
    DataFile file, TableLayout layout, TableHints hints, ReadLog log, bool datesMatter) : IConventionSource
{
    public char FindDecimalMark()
    {
        bool commaIsOpen = false;
        bool pointMayGroup = false;
        foreach (Row row in Rows())
        {
            for (int column = 0; column < row.Count; column++)
            {
                bool hasUnit = Cells.UnitOf(row[column], out ReadOnlySpan<char> digits) is not null;
                ReadOnlySpan<char> cell = hasUnit ? digits : row[column];
                decimal? withPoint = NumberText.Read(cell, '.'), withComma = NumberText.Read(cell, ',');
                bool isWanted = layout.RunsAcross || layout.IsWanted(column);
                bool readsOneWay = withPoint.HasValue != withComma.HasValue;
                if (isWanted && readsOneWay) return withPoint is null ? ',' : '.';
                commaIsOpen |= isWanted && withPoint != withComma && cell.Contains(',');

                // Signs of a spreadsheet that writes 987 and 1.234 for whole numbers.
                bool isBareHundreds = isWanted && cell.Length == 3 && NumberText.IsDigits(cell);
                bool hasDecimalComma = withPoint is null && withComma is not null;
                pointMayGroup |= layout.Separator != Separator.Comma && (isBareHundreds || hasDecimalComma);
            }
        }

        if (!commaIsOpen && !pointMayGroup) return '.';
        throw new CellException("could have a decimal mark or a thousands separator. "
            + "Say which with decimal = \",\" or decimal = \".\"");
    }

    public DateOrders FindDateOrder()
    {
        DateOrders possible = DateOrders.Dmy | DateOrders.Mdy | DateOrders.Ymd;
        DateText? first = null;
        bool spansDays = false;
        bool firstStands = true;
        foreach (DateText date in Dates())
        {
            if ((possible & date.ValidOrders) != 0) possible &= date.ValidOrders;
            if (int.IsPow2((int)possible)) return possible;
            first ??= date;
            spansDays |= !date.IsSameDayAs(first.Value);
            firstStands &= date.First == first.Value.First;
        }

        // Few write 24/03/01, so its year is thought to lead only if the first number stands while the others move.
        if (first is { HasDashes: false } && !(spansDays && firstStands)) possible &= ~DateOrders.Ymd;
        if (int.IsPow2((int)possible)) return possible;

        DateOrders[] orders = [.. DateText.EachOrder.ToArray().Where(order => possible.HasFlag(order))];
        if (!spansDays && (!datesMatter || orders.DistinctBy(order => first?.DayIn(order)).Count() == 1))
            return orders[0];
        if (first is { HasDots: true } && orders[0] == DateOrders.Dmy)
        {
            log.Note("Its dates have dots, so they were read with the day first. "
                + "If the month is first, set date_order = \"mdy\".");
            return DateOrders.Dmy;
        }

        string choices = string.Join(" or ", orders.Select(order => $"\"{Names.Kebab(order)}\""));
        throw new CellException("could have its day, month and year in more than one order, and no other row tells. "
            + $"Say which with date_order = {choices}");
    }

    IEnumerable<DateText> Dates()
    {
        foreach (Row row in Rows())
        {
            int count = layout.RunsAcross ? row.Count : layout.Places.Length;
            for (int at = 0; at < count; at++)
            {
                ReadOnlySpan<char> cell = layout.RunsAcross ? row[at] : layout.CellOf(row, at);
                if (DateText.Read(cell) is { FollowsOrder: true } date) yield return date;
            }
        }
    }

    IEnumerable<Row> Rows()
    {
        using RowScanner scanner = RowScanner.Open(file, layout, hints);
        var row = new Row();
        while (scanner.Read(row))
        {
            bool isComment = scanner.IsMarked && !layout.RowsAreMarked;
            bool isBelowHeader = row.Line > layout.HeaderLine;
            if (!scanner.IsListed && !isComment && isBelowHeader && layout.IsInPlace(row)) yield return row;
        }
    }
}
