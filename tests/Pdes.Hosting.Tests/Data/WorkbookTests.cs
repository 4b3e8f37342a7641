using ClosedXML.Excel;

namespace Pdes.Hosting.Tests.Data;

public sealed class WorkbookTests
{
    static readonly DateTime Morning = new(2024, 3, 1, 8, 0, 0);

    [TestCase("dd/mm/yy hh:mm")]
    [TestCase("m/d/yyyy")]
    [TestCase("h:mm AM/PM")]
    public void Dates_keep_their_values_however_they_are_shown(string format)
    {
        byte[] file = Workbook(sheet =>
        {
            sheet.Cell("B1").Value = "Calls in March";
            sheet.Cell("B3").Value = "when";
            sheet.Cell("B4").Value = Morning;
            sheet.Cell("B5").Value = Morning.AddSeconds(90.5);
            sheet.Cell("B6").Value = Morning.AddHours(16);
            sheet.Range("B4:B6").Style.NumberFormat.Format = format;
        });
        Assert.That(Read.Trace(file, "column = 'when'").Values, Is.EqualTo(new[] { 0, 90.5, 57_600 }));
    }

    [Test]
    public void Lengths_of_time_are_seconds([Values("h:mm", "mm:ss", "[h]:mm:ss")] string format, [Values] bool isMac)
    {
        byte[] file = Workbook(sheet =>
        {
            sheet.Workbook.Use1904DateSystem = isMac;
            sheet.Cell("A1").Value = "talk";
            foreach ((int row, int seconds) in new[] { 210, 0, 100_000 }.Index())
                sheet.Cell(2 + row, 1).Value = seconds / 86_400.0;
            sheet.Range("A2:A4").Style.NumberFormat.Format = format;
        });
        Assert.That(Read.Sample(file).Values, Is.EqualTo(new[] { 210, 0, 100_000 }));
    }

    [Test]
    public void Numbers_are_as_stored_and_a_total_is_skipped()
    {
        byte[] file = Workbook(sheet => sheet.Cell("A1").InsertData(new object[][]
        {
            ["name", "talk"], ["a, \"b\"", 1.234], ["two\nlines", 987], ["text", "2.5"], ["blank", ""],
            ["Total", 990.734],
        }));
        Read read = Read.Sample(file, "column = 'talk'");
        Assert.That(read.Values, Is.EqualTo(new[] { 1.234, 987, 2.5 }));
        Assert.That(read.Skips, Is.EqualTo("BlankCell 1, Total 1"));
    }

    [Test]
    public void The_sheet_is_the_only_one_with_the_column_or_else_must_be_named()
    {
        byte[] file = Workbook(sheet =>
        {
            sheet.Cell("A1").InsertData(new object[][] { ["talk", "wait"], [1, 2], [3, 5] });
            sheet.Workbook.AddWorksheet("April").Cell("A1").InsertData(new object[] { "talk", 7, 9 });
        });
        Assert.That(Read.Sample(file, "column = 'wait'").Values, Is.EqualTo(new[] { 2, 5 }));
        Assert.That(Read.Sample(file, "column = 'talk', sheet = 'april'").Values, Is.EqualTo(new[] { 7, 9 }));
        Assert.That(Read.Sample(file, "column = 'talk', sheet = 1").Values, Is.EqualTo(new[] { 1, 3 }));
        ModelData.AssertRefused(() => Read.Sample(file, "column = 'talk'"), "'March', 'April'. Say which with 'sheet'");
        ModelData.AssertRefused(() => Read.Sample(file, "sheet = 'May'"), "has no sheet 'May'");
        ModelData.AssertRefused(() => Read.Sample(file[..^90]), "cannot be read as a workbook");
    }

    static byte[] Workbook(Action<IXLWorksheet> fill)
    {
        using var workbook = new XLWorkbook();
        fill(workbook.AddWorksheet("March"));
        var file = new MemoryStream();
        workbook.SaveAs(file);
        return file.ToArray();
    }
}
