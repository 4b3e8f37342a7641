namespace Pdes.Data.Tables;

/// <summary>
/// What spreadsheets call their totals. A word only adds to the evidence of a row's shape and arithmetic.
/// </summary>
static class SummaryWords
{
    const int LongestTotal = 14;

    static readonly HashSet<string> SumsAndMeans = Set("""
        total totals subtotal sum average avg mean median overall summary
        summe gesamt gesamtsumme zwischensumme insgesamt ergebnis gesamtergebnis mittelwert mittel durchschnitt
        somme totaux moyenne médiane suma promedio media mediana totale somma soma média
        totaal som gemiddelde gemiddeld summa totalt medel medelvärde gjennomsnitt gennemsnit yhteensä keskiarvo
        razem ogółem średnia celkem součet průměr spolu priemer összesen összeg átlag medie
        toplam ortalama ukupno prosjek
        итого всего сумма среднее разом всього сума середнє общо σύνολο άθροισμα μέσος όρος jumlah rata tổng trung bình
        合計 合计 総計 总计 總計 小計 小计 总和 计 計 平均 平均值 平均値 합계 총계 평균
        المجموع الإجمالي المتوسط סכום ממוצע कुल औसत รวม เฉลี่ย Σ Ø
        """);

    // These are no name of anything, so they raise a doubt in any row.
    static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Totals = Set("""
        total totals subtotal sum summe gesamt gesamtsumme zwischensumme totale totaal totalt yhteensä razem celkem
        összesen toplam итого всего 合計 合计 总计 小計 小计 합계
        """).GetAlternateLookup<ReadOnlySpan<char>>();

    static readonly HashSet<string> Qualifiers = Set("grand sub all sous général general geral genel");

    static readonly HashSet<string> OtherFigures = Set("""
        min max minimum maximum count n std stdev stddev sd deviation
        anzahl standardabweichung nombre mínimo máximo 最大 最小
        """);

    public static bool AnyIn(ReadOnlySpan<char> text) => NamesSumOrMean(text) || NamesOtherFigure(text);

    /// <summary>Quick enough for every cell of text.</summary>
    public static bool IsTotal(ReadOnlySpan<char> cell) =>
        cell.Length <= LongestTotal && Totals.Contains(cell[(cell.StartsWith("Grand ") ? 6 : 0)..].TrimEnd(':'));

    public static bool NamesSumOrMean(ReadOnlySpan<char> text) => WordsOf(text).Any(SumsAndMeans.Contains);

    public static bool NamesOtherFigure(ReadOnlySpan<char> text) =>
        WordsOf(text) is [var first, ..] && OtherFigures.Contains(first);

    /// <summary>Whether the text says nothing else, as "Grand total:" does and "total failure" does not.</summary>
    public static bool IsOnlySumOrMean(ReadOnlySpan<char> text) =>
        NamesSumOrMean(text) && WordsOf(text).All(word => SumsAndMeans.Contains(word) || Qualifiers.Contains(word));

    static string[] WordsOf(ReadOnlySpan<char> text)
    {
        string spaced = string.Concat(text.ToString().Select(letter => PartsWords(letter) ? ' ' : letter));
        return spaced.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
    }

    static bool PartsWords(char letter) => char.IsAscii(letter) ? !char.IsLetter(letter) : char.IsPunctuation(letter);

    static HashSet<string> Set(string words) => new(WordsOf(words), StringComparer.OrdinalIgnoreCase);
}
