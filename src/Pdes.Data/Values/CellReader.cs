namespace Pdes.Data.Values;

/// <summary>Settles what a cell leaves open. Both methods throw <see cref="CellException"/> if nothing does.</summary>
interface IConventionSource
{
    char FindDecimalMark();

    DateOrders FindDateOrder();
}

/// <summary>
/// Reads the cells of one file, which must all have the same decimal mark and order of day and month.
/// </summary>
sealed class CellReader(TableHints hints, IConventionSource source)
{
    readonly bool mayBeDigits = hints.DigitClock is not null || hints.DateOrder == DateOrders.Ymd;
    char? mark = hints.DecimalMark;
    DateOrders? dateOrder = hints.DateOrder;

    /// <summary>Null until a cell or the user has settled it.</summary>
    public char? DecimalMark => mark;

    /// <summary>Null if the cell is no number or time.</summary>
    /// <exception cref="CellException">It is one, but is doubtful or does not agree with the others.</exception>
    public Value? Read(ReadOnlySpan<char> cell, Meaning meaning)
    {
        if (meaning == Meaning.Moment && mayBeDigits && OfDigits(cell) is { } moment) return moment;
        if (NumberText.TryReadPlain(cell, mark, out decimal plain)) return new(plain, Form.Number);
        if (meaning is Meaning.Count or Meaning.Bytes && mark is null && OnlyWholeReading(cell) is { } whole)
            return new(whole, Form.Number);
        if (!cell.Contains(':') && Number(cell) is { } number) return new(number, Form.Number);
        if (meaning is Meaning.Count or Meaning.Number) return null;
        if (meaning == Meaning.Bytes) return OfData(cell, Quantity.Bytes);
        if (meaning == Meaning.BitRate) return OfData(cell, Quantity.BitRate);
        if (DateText.Read(cell) is { } date) return Date(date);
        if (ClockText.Read(cell) is { } clock) return Clock(clock, meaning);
        if (Cells.UnitOf(cell, out ReadOnlySpan<char> digits) is not { } unit || Number(digits) is not { } count)
            return null;
        return new(Units.Times(count, unit) ?? throw new CellException("is too large"), Form.Length);
    }

    Value? OfDigits(ReadOnlySpan<char> cell)
    {
        if (hints.DigitClock is not { } clock) return DateText.OfDigits(cell);
        if ((NumberText.Read(cell, '.') ?? NumberText.Read(cell, ',')) is not { } number) return null;
        decimal seconds =
            ClockText.OfDigits(number, clock) ?? throw new CellException("is no time of day by its 'clock'");
        return new(seconds, Form.Clock);
    }

    /// <summary>A count of "1,500" cannot be one and a half.</summary>
    static decimal? OnlyWholeReading(ReadOnlySpan<char> cell)
    {
        if (NumberText.Read(cell, '.') is not { } withPoint) return null;
        if (NumberText.Read(cell, ',') is not { } withComma) return null;
        return decimal.IsInteger(Math.Min(withPoint, withComma)) ? null : Math.Max(withPoint, withComma);
    }

    Value? OfData(ReadOnlySpan<char> cell, Quantity quantity)
    {
        int digitsEnd = Units.DigitsEnd(cell);
        if (Number(cell[..digitsEnd]) is not { } count) return null;
        decimal unit = DataUnits.SizeOf(cell[digitsEnd..], quantity)
            ?? throw new CellException(DataUnits.Objection(cell, quantity));
        return new(Units.Times(count, unit) ?? throw new CellException("is too large"), Form.Number);
    }

    decimal? Number(ReadOnlySpan<char> cell)
    {
        if (mark is { } known)
        {
            if (NumberText.Read(cell, known) is { } number) return number;
            if (NumberText.Read(cell, known == '.' ? ',' : '.') is null) return null;
            string problem = $"has another decimal mark than the '{known}' that the file has, or was said to have";
            throw new CellException(problem);
        }

        decimal? withPoint = NumberText.Read(cell, '.'), withComma = NumberText.Read(cell, ',');
        if (withPoint == withComma) return withPoint;
        if (withComma is null) mark = '.';
        else if (withPoint is null) mark = ',';
        else mark = source.FindDecimalMark();
        return mark == '.' ? withPoint : withComma;
    }

    Value? Date(DateText date)
    {
        if (!date.FollowsOrder) return date.DayIn(DateOrders.Ymd) is { } plainDay ? date.ValueOn(plainDay) : null;
        if (dateOrder is null && date.ValidOrders == DateOrders.None) return null;
        dateOrder ??= source.FindDateOrder();
        if ((date.Orders & dateOrder) != 0 && date.DayIn(dateOrder.Value) is { } day) return date.ValueOn(day);
        string order = Names.Kebab(dateOrder);
        throw new CellException($"is no date in the order \"{order}\" that the file has, or was said to have");
    }

    Value Clock(ClockText clock, Meaning meaning)
    {
        if (meaning == Meaning.Length && clock.IsTimeOfDay)
            throw new CellException("is a time of day, not a length of time");
        if (!clock.HasTwoParts) return new(clock.Seconds, Form.Clock, clock.Zone);

        bool isTimeOfDay = meaning == Meaning.Moment && clock.Seconds <= ClockText.Day;
        bool isService = meaning == Meaning.Length && hints.HasServices;
        ShortClock? settled = (isService ? hints.ServiceClock : null) ?? hints.ShortClock;
        if (settled is null && !isTimeOfDay)
        {
            throw new CellException("could be hours and minutes, or minutes and seconds. "
                + $"Say which with {(isService ? "service_clock" : "clock")} = \"h:mm\" or \"m:ss\"");
        }

        return new(settled == ShortClock.MinutesAndSeconds ? clock.Seconds / 60 : clock.Seconds, Form.Clock);
    }
}

/// <summary>What a column's values are read as.</summary>
enum Meaning
{
    Moment,
    Length,
    Count,
    Number,
    Text,
    Bytes,
    BitRate,
}
