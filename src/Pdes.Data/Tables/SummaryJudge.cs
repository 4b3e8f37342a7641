namespace Pdes.Data.Tables;

enum Verdict
{
    Data,
    Summary,
    Doubtful,
}

/// <summary>
/// Tells totals and averages from data by three signs: a shape that the rows above lack, a value that is a figure of
/// theirs, and a known word. Two signs make a summary. One strong sign at the foot of the table makes a doubt.
/// </summary>
sealed class SummaryJudge(TableLayout layout, Meaning meaning)
{
    const int RowsRemembered = 1000;

    readonly ColumnSums sums = new();
    readonly HashSet<string> labels = new(StringComparer.OrdinalIgnoreCase);

    // What the rows of data have shown, with a bit for each column.
    ulong everWord, everFilled, alwaysFilled = ulong.MaxValue;
    bool hasGaps;
    bool hasSubtotals;

    public bool FollowsSummary { get; private set; }

    /// <summary>A quick test that lets nearly every row of a long table pass without more thought.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool IsOrdinary(Entry entry) =>
        (entry.Row.WordMask & ~everWord) == 0 && (alwaysFilled & ~entry.Row.FilledMask) == 0
        && !FollowsSummary && !sums.IsNearSum(entry.Approximate) && (entry.Row.WordMask == 0 || !SaysTotal(entry.Row));

    /// <summary>The sum of the data so far.</summary>
    public double Sum => sums.Sum;

    /// <param name="isAtFoot">Whether nothing that is plainly data follows.</param>
    public Verdict Judge(Entry entry, bool isAtFoot)
    {
        Signs signs = SignsOf(entry);
        Likeness likeness = sums.Compare(entry.Values[0]);
        bool isSum = likeness.HasFlag(Likeness.Sum);
        bool isMean = likeness.HasFlag(Likeness.Mean);
        bool isStriking = likeness.HasFlag(Likeness.Striking);

        if (signs.HasForeignText && (signs.NamesSumOrMean || signs.NamesOtherFigure || isSum)) return Verdict.Summary;
        if (signs.NamesSumOrMean && isSum && (sums.Count > 1 || signs.IsOnlySumOrMean)) return Verdict.Summary;
        if (entry.Values[0].Form == Form.Date) return Verdict.Data;
        if (isSum && signs.LacksCell && hasSubtotals) return Verdict.Summary;
        if (!isAtFoot || sums.Count == 0)
        {
            bool mayBeSubtotal = isSum && signs.LacksCell && sums.CountInSection > 1 && meaning != Meaning.Moment;
            if (mayBeSubtotal) return isStriking ? Verdict.Summary : Verdict.Doubtful;
            return signs.SaysTotal ? Verdict.Doubtful : Verdict.Data;
        }

        bool isLabelled = signs.HasForeignText || signs.IsSetOff || signs.HasNewLabel;
        if (FollowsSummary && isLabelled)
            return signs.IsPlain && likeness == Likeness.None ? Verdict.Doubtful : Verdict.Summary;
        if (FollowsSummary && (isSum || isMean)) return Verdict.Summary;
        if (isStriking) return isLabelled ? Verdict.Summary : Verdict.Doubtful;
        if (signs.HasForeignText) return likeness == Likeness.None ? Verdict.Doubtful : Verdict.Summary;
        if (signs.NamesOtherFigure && likeness.HasFlag(Likeness.Other) && sums.Varies) return Verdict.Summary;
        if (signs.IsOnlySumOrMean) return isMean || signs.IsSetOff ? Verdict.Summary : Verdict.Doubtful;
        if (signs.MayBeFootnote && !isSum) return Verdict.Doubtful;

        // A small table has such coincidences.
        if (sums.CountAboveZero < 3 || !sums.Varies) return Verdict.Data;
        if ((isSum && signs.IsSetOff) || (isMean && signs.NamesSumOrMean)) return Verdict.Summary;
        return (isSum && signs.HasNewLabel) || (isMean && signs.IsSetOff) ? Verdict.Doubtful : Verdict.Data;
    }

    /// <summary>Whether the row could belong to a block of totals that began above it.</summary>
    public bool MayBeSummary(Entry entry)
    {
        Signs signs = SignsOf(entry);
        Likeness likeness = sums.Compare(entry.Values[0]);
        return !signs.IsPlain || signs.MayBeFootnote || (likeness != Likeness.None && signs.HasNewLabel)
            || likeness.HasFlag(Likeness.Striking);
    }

    [MethodImpl(AggressiveInlining)]
    public void TakeAsData(Entry entry)
    {
        Row row = entry.Row;
        if (sums.Count < RowsRemembered) RememberLabels(row);
        hasGaps |= entry.FollowsGap && sums.Count > 0;
        everWord |= row.WordMask;
        everFilled |= row.FilledMask;
        alwaysFilled &= row.FilledMask;
        sums.Add(entry.Approximate, entry.Values[0].Amount.Scale);
        FollowsSummary = false;
    }

    /// <summary>The same for a row of nothing but numbers, unless it needs to be judged.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool TryTakePlain(decimal amount)
    {
        double value = Decimals.ToDouble(amount);
        if (sums.Count < RowsRemembered || FollowsSummary || sums.IsNearSum(value)) return false;
        sums.Add(value, amount.Scale);
        return true;
    }

    public void TakeAsSummary()
    {
        sums.BeginSection();
        FollowsSummary = true;
        hasSubtotals = true;
    }

    /// <summary>A row that the user has left out may have been a total, of which more follow.</summary>
    public void PassListedRow(Entry next)
    {
        sums.BeginSection();
        hasSubtotals = true;
        bool isSumOrMean = (sums.Compare(next.Values[0]) & (Likeness.Sum | Likeness.Mean)) != 0;
        FollowsSummary |= isSumOrMean && SignsOf(next).HasNewLabel;
    }

    static bool SaysTotal(Row row)
    {
        for (ulong words = row.WordMask; words != 0; words &= words - 1)
            if (SummaryWords.IsTotal(row[(int)ulong.TrailingZeroCount(words)])) return true;
        return false;
    }

    void RememberLabels(Row row)
    {
        for (int column = 0; column < row.Count; column++)
            if (!layout.HoldsNoText(column)) labels.Add(row[column].ToString());
    }

    Signs SignsOf(Entry entry)
    {
        Row row = entry.Row;
        bool lacksCell = sums.Count > 0 && (alwaysFilled & ~row.FilledMask) != 0;
        bool followsGap = entry.FollowsGap && !hasGaps;
        var signs = new Signs { LacksCell = lacksCell, IsSetOff = lacksCell || followsGap };
        for (int column = 0; column < Math.Min(row.Count, Row.MaskedColumns); column++)
        {
            ReadOnlySpan<char> cell = row[column];
            ulong bit = 1UL << column;
            if (layout.IsWanted(column) || Cells.IsValue(cell) || labels.Contains(cell.ToString())) continue;
            signs.LacksCell |= !cell.IsEmpty && Cells.IsMissing(cell)
                && layout.Contents.ElementAtOrDefault(column) == Content.Text;
            if (Cells.IsMissing(cell)) continue;

            bool mayBeShifted = row.Count != layout.Width && column > layout.LastPlace
                && layout.Contents.Contains(Content.Text);
            bool isForeign = layout.HoldsNoText(column) && !mayBeShifted && (everWord & bit) == 0
                && (row.WordMask & bit) != 0;
            signs.HasNewLabel = true;
            signs.HasForeignText |= isForeign;
            signs.IsSetOff |= (everFilled & bit) == 0 && sums.Count > 0;
            signs.NamesSumOrMean |= SummaryWords.NamesSumOrMean(cell);
            signs.NamesOtherFigure |= SummaryWords.NamesOtherFigure(cell);
            signs.IsOnlySumOrMean |= SummaryWords.IsOnlySumOrMean(cell);
            signs.SaysTotal |= SummaryWords.IsTotal(cell);
            signs.MayBeFootnote |= followsGap || cell is [.., ':'] or "All";
        }

        return signs;
    }

    struct Signs
    {
        /// <summary>Text where the rows above have numbers or times.</summary>
        public bool HasForeignText;

        /// <summary>A blank line above, an empty cell or a filled one, where the rows above have none.</summary>
        public bool IsSetOff;

        /// <summary>A new label after a blank line, or one such as "Rows:".</summary>
        public bool MayBeFootnote;

        public bool LacksCell, HasNewLabel, NamesSumOrMean, NamesOtherFigure, IsOnlySumOrMean, SaysTotal;

        public readonly bool IsPlain => !HasForeignText && !IsSetOff && !NamesSumOrMean && !NamesOtherFigure;
    }
}
