using System.Text;
using Pdes.Data.Traces;
using Pdes.Scenarios;

namespace Pdes.Hosting.Tests.Data;

public sealed class TraceTests
{
    [TestCase("2024-03-01T08:00:00Z", "2024-03-01T09:00:01.000000001+01:00", 1.000000001)]
    [TestCase("2024-02-28 23:59:59.5", "2024-03-01 00:00:00.5000000000000000000000000000000001", 86_401)]
    [TestCase("2024-03-01 08:00:00,250", "2024-03-01 08:01", 59.75)]
    [TestCase("20240301T080000Z", "20240301T080100.5-0100", 3660.5)]
    [TestCase("Mar  1, 2024 08:00:00.000000100 UTC", "Mar 11, 2024 08:00:00.000000160 UTC", 864_000.00000006)]
    [TestCase("Oct 27, 2024 02:59:59.0 CEST", "Oct 27, 2024 02:00:01.0 CET", 2)]
    [TestCase("Mar  1, 2024 08:00:00.0 W. Europe Standard Time", "Mar  1, 2024 08:00:02.0 W. Europe Standard Time", 2)]
    [TestCase("2024/060 23:59:59.000001", "2024/061 00:00:01.000001", 2)]
    [TestCase("[01/Jul/1995:00:00:01 -0400]", "[01/Jul/1995:00:00:06 -0400]", 5)]
    [TestCase("Fri, 01 Mar 2024 08:00:00 GMT", "Fri Mar  1 09:00:03 CET 2024", 3)]
    [TestCase("3/1/2024 11:59:00 AM", "3/1/2024 12:01:00 PM", 120)]
    [TestCase("3/12/24 11:59\u202fpm", "3/13/24 12:01\u202fam", 120)]
    [TestCase("12/03/2024 08:00", "13/03/2024 08:00", 86_400)]
    [TestCase("01.03.2024 08:00", "02.03.2024 08:00", 86_400)]
    [TestCase("1-Mar-24", "3-Mar-24", 172_800)]
    [TestCase("11:59:59 AM", "1:00:00 PM", 3601)]
    [TestCase("23:59:59.5", "00:00:01", 1.5)]
    [TestCase("08:15", "08:30", 900)]
    [TestCase("[Sun Dec 04 04:47:44 2005]", "[Sun Dec 04 04:48:00 2005]", 16)]
    [TestCase("12-Mar-24 08.00.00.000000 AM", "12-Mar-24 08.00.01.500000 PM", 43_201.5)]
    [TestCase("081109 203615", "081109 203701", 46)]
    public void Dates_and_clock_times_count_from_the_first_row(string first, string second, double gap)
    {
        Assert.That(Read.Trace($"when\n{first}\n{second}").Values, Is.EqualTo(new[] { 0, gap }));
        Assert.That(Read.Trace($"1;{first}\n2;{second}", "column = 2").Values, Is.EqualTo(new[] { 0, gap }));
    }

    [TestCase("1700000000.000001000\n1700000000.000001060", "start = 1700000000", new[] { 1e-6, 1.06e-6 })]
    [TestCase("1700000000.000001000\n1700000000.000001060", "start = 1_700_000_000.000000999", new[] { 1e-9, 61e-9 })]
    [TestCase("1700000000.000001000\n1700000000.000001060", "start = 'first'", new[] { 0, 60e-9 })]
    [TestCase(
        "1700000000000001000\n1700000000000001060", "unit = 'ns', start = 1700000000000000000",
        new[] { 1e-6, 1.06e-6 })]
    [TestCase("1700000000500\n1700000001000", "unit = 'ms', start = 2023-11-14T22:13:20Z", new[] { 0.5, 1 })]
    [TestCase(
        "2024-03-01T08:00:01+02:00\n2024-03-01T06:00:02Z", "start = '2024-03-01 08:00:00.999999999'",
        new[] { 1e-9, 1.000000001 })]
    [TestCase("2024-03-01 07:59:00\n2024-03-01 08:00:05", "start = '08:00'", new[] { 5.0 })]
    [TestCase("08:00:05\n08:00:06", "start = 08:00:00", new[] { 5.0, 6 })]
    [TestCase("01/03/2024\n02/03/2024", "date_order = 'mdy'", new[] { 0, 31 * 86_400.0 })]
    [TestCase("75959\n80001", "clock = 'hhmmss'", new[] { 0, 2.0 })]
    [TestCase("0859\n0901", "clock = 'hhmm'", new[] { 0, 120.0 })]
    [TestCase("8.5\n9.05", "clock = 'h.mm'", new[] { 0, 900.0 })]
    [TestCase("20240229\n20240301", "date_order = 'ymd'", new[] { 0, 86_400.0 })]
    [TestCase("240313 7:00:00\n240314 7:00:01", "date_order = 'ymd', column = [1, 2]", new[] { 0, 86_401.0 })]
    [TestCase("-2\n1", "start = -3", new[] { 1.0, 4 })]
    [TestCase(
        "Date,Time\n2024-03-01,11:59:59 PM\n2024-03-03,12:00:00 AM", "column = ['date', 'time']",
        new[] { 0, 86_401.0 })]
    [TestCase("2024-03-01 08:00:00 60\n2024-03-01 08:00:02 60", "column = [1, 2]", new[] { 0, 2.0 })]
    [TestCase("Mar  1, 2024 08:00:00.0 UTC,60\nMar  1, 2024 08:00:02.0 UTC,60", "column = 1", new[] { 0, 2.0 })]
    [TestCase(
        "a.org - - [01/Jul/1995:00:00:01 -0400] \"GET /\" 200\nb - - [01/Jul/1995:00:00:03 -0400] \"GET /\" x\" 200",
        "column = 4", new[] { 0, 2.0 })]
    [TestCase("Mar 11 08:00:00 host up\nMar 12 08:00:05 host going down", "column = [1, 2, 3]", new[] { 0, 86_405.0 })]
    public void The_start_is_taken_exactly(string text, string keys, double[] times) =>
        Assert.That(Read.Trace(text, keys).Values, Is.EqualTo(times));

    [TestCase(
        "01/03/2024 08:00\n02/03/2024 08:00", "",
        ":1: '01/03/2024 08:00' could have its day, month and year in more than one order")]
    [TestCase("01/03/2024 08:00\n01/03/2024 09:00", "start = 2024-03-01", "date_order")]
    [TestCase("13/03/2024\n03/14/2024", "", ":2: '03/14/2024' is no date in the order \"dmy\"")]
    [TestCase("2024-02-28\n2024-02-30\n2024-03-01", "", ":2: '2024-02-30'")]
    [TestCase("2024-03-01 08:00:00Z\n2024-03-01 08:00:01", "", ":2: it is not known how this row's time zone")]
    [TestCase("2024-03-01 08:00:00\n2024-03-01 08:00:01", "start = 2024-03-01T08:00:00Z", "has a time zone")]
    [TestCase(
        "2024-10-27 02:58:00\n2024-10-27 02:03:00", "", ":2: the clock steps back as it does when summer time ends")]
    [TestCase("Oct 25 01:58:00\nOct 25 01:03:00", "", ":2: the clock steps back as it does when summer time ends")]
    [TestCase("2024-10-31 23:58\n2024-10-31 23:03", "", ":2: the clock steps back as it does when summer time ends")]
    [TestCase("20240229\n20240301", "", ":1: '20240229' looks like a date")]
    [TestCase("Date\n45352.33\n45352.41", "", "looks like a spreadsheet's number for a day")]
    [TestCase("46094.3337847222\n46094.3345949074\n46094.3373842593", "", "looks like a spreadsheet's number")]
    [TestCase("12:59:00\n01:00:00", "", ":2: the clock steps back by more than half an hour")]
    [TestCase("date,time\n2024-03-01,08:00\n2024-03-02,09:00", "column = 'time'", ":3: the row has another day")]
    [TestCase("date,time\n2024-03-01,08:00\n2024-03-02,09:00", "column = 'date'", "column = [1, 2]")]
    [TestCase("1 11:00:00 AM\n2 11:30:00 PM", "column = 2", "column = [2, 3]")]
    [TestCase("-1\n2", "", ":1: '-1' is before 0")]
    [TestCase("1\n2", "start = 5", "is 3 after the last time")]
    [TestCase("1\n2", "start = 'soon'", "must be a number, a date and time")]
    [TestCase("1,60\n2,60.5", "column = 1, size = 2", ":2: a size must be a whole number")]
    [TestCase("24/03/13 08:00\n24/03/14 08:00", "", "date_order = \"dmy\" or \"ymd\"")]
    [TestCase("Mar 11 08:00:00 a\nMar 12 09:00:05 b", "column = 3", "column = [1, 2, 3]")]
    [TestCase("Feb 28 08:00:00\nMar  1 09:00:05", "", ":2: the dates have no year")]
    [TestCase("Mon,08:00:00\nTue,09:00:05", "column = 2", ":2: the row has another day")]
    [TestCase("20240301080059\n20240301080100", "start = 'first'", ":1: '20240301080059' looks like a date")]
    [TestCase("1709280000.5\n1709280001.5\n17092", "start = 'first'", ":3: the time steps back past nearly all")]
    public void A_doubtful_time_is_refused(string text, string keys, string message) =>
        Assert.That(() => Read.Trace(text, keys), Throws.TypeOf<ScenarioException>().With.Message.Contains(message));

    [Test]
    public void Rows_that_step_back_a_little_are_sorted_with_their_sizes()
    {
        var random = new Random(1);
        int Lateness() => random.Next(random.Next(100) == 0 ? 9000 : 5);
        (int Time, int Size)[] rows = [.. Enumerable.Range(0, 100_000).Select(row => (row + Lateness(), row))];
        string text = "time,size\n" + string.Join('\n', rows.Select(row => $"{row.Time},{row.Size}"));
        Read read = Read.Trace(text, "column = 1, size = 2");
        var pairs = read.Values.Zip(read.Sizes, (time, size) => ((int)time, size));
        Assert.That(pairs.SequenceEqual(rows.OrderBy(row => row.Time)));
        Assert.That(read.Summary.Notes, Has.One.Contains("sorted into place"));
    }

    [Test]
    public void One_late_row_at_night_is_no_end_of_summer_time() => Assert.That(
        Read.Trace("2024-03-12 23:29\n2024-03-12 23:30\n2024-03-12 23:18\n2024-03-12 23:31", "").Values,
        Is.EqualTo(new[] { 0, 660, 720, 780 }));

    [Test]
    public void A_log_with_dates_is_sorted_however_it_is_ordered([Values] bool isShuffled)
    {
        var random = new Random(1);
        int[] seconds = [.. Enumerable.Range(0, 60_000).Select(_ => random.Next(10_000_000)).OrderDescending()];
        if (isShuffled) random.Shuffle(seconds);
        var first = new DateTime(2024, 1, 20);
        string text = string.Join('\n', seconds.Select((second, row) => $"{first.AddSeconds(second):s},{row}"));
        Read read = Read.Trace(text, "column = 1, size = 2");
        int least = seconds.Min();
        var expected = seconds.Select((second, row) => ((double)second - least, row)).OrderBy(row => row.Item1);
        Assert.That(read.Values.Zip(read.Sizes).SequenceEqual(expected));
        Assert.That(read.Summary.Notes, Has.One.Contains("were sorted"));
    }

    [Test]
    public void More_rows_than_memory_holds_are_merged_in_order([Values(1, 7, 1000, 5000)] int runLength)
    {
        var random = new Random(runLength);
        TraceRow[] rows =
            [.. Enumerable.Range(0, 5000).Select(line => new TraceRow(random.Next(900) / 8m, line, 0, 0, 0))];
        using var sorter = new RowSorter(runLength);
        foreach (TraceRow row in rows) sorter.Add(row);
        var sorted = new List<TraceRow>();
        sorter.Drain(some => sorted.AddRange(some));
        Assert.That(sorted, Is.EqualTo(rows.OrderBy(row => row.Time)));
    }

    [TestCase("HHmmss", "hhmmss")]
    [TestCase("Hmm", "hhmm")]
    [TestCase("H.mm", "h.mm")]
    public void Clock_times_without_colons_do_not_pass_as_seconds(string format, string clock)
    {
        int[] seconds = [.. Enumerable.Range(0, 200).Select(row => 28_800 + 167 * row)];
        string text =
            string.Join('\n', seconds.Select(time => DateTime.MinValue.AddSeconds(time).ToString(format, null)));
        Assert.That(() => Read.Trace(text), Throws.TypeOf<ScenarioException>().With.Message.Contains($"\"{clock}\""));
        Assert.That(Read.Trace(string.Join('\n', seconds)).Summary.Notes, Is.Empty);
    }

    [Test]
    public void Every_member_of_a_gzip_file_is_read_and_one_cut_short_is_refused([Values(0, 1, 512, 70_000)] int zeros)
    {
        byte[] Member(int from) => Read.Gzip(Encoding.UTF8.GetBytes(string.Concat(
            Enumerable.Range(from, 9000).Select(row => $"{row}\n"))));
        byte[] file = [.. Member(0), .. new byte[zeros], .. Member(9000)];
        Assert.That(Read.Trace([.. file, .. new byte[zeros]]).Values, Has.Length.EqualTo(18_000));
        foreach (int cut in (int[])[1, 2, 5, 9, 700])
            Assert.That(() => Read.Trace(file[..^cut]), Throws.TypeOf<ScenarioException>(), $"{cut}");
    }

    [TestCase(1, 200)]
    [TestCase(113, 198)]
    [TestCase(276, 194)]
    [TestCase(127, 182)]
    [TestCase(220, null)]
    public void A_capture_programs_own_header_is_not_traffic(int linkType, int? bytes)
    {
        byte[] file = new Captures().Pcap([new(0, 200)], inNanoseconds: false);
        BitConverter.GetBytes(linkType).CopyTo(file, 20);
        file[24 + 16 + 2] = 18;
        if (bytes is null) ModelData.AssertRefused(() => Read.Trace(file), "USB traffic");
        else Assert.That(Read.Trace(file, "size = 'any'").Sizes, Is.EqualTo(new[] { bytes }));
    }

    [Test]
    public void A_size_is_whole_so_its_mark_groups_thousands([Values("1,500", "1.500", "1 500", "1500.0")] string size)
    {
        Read read = Read.Trace($"time;size\n1;60\n2;{size}", "column = 1, size = 2");
        Assert.That(read.Sizes, Is.EqualTo(new[] { 60, 1500 }));
    }

    [TestCase(100, 100)]
    [TestCase(20_000, 200_000)]
    public void A_clock_that_starts_again_is_refused(int before, int after) => Assert.That(
        () => Read.Trace(string.Join('\n', Enumerable.Range(0, before).Concat(Enumerable.Range(0, after)))),
        Throws.TypeOf<ScenarioException>().With.Message.Contains($":{before + 1}: the time steps back past"));

    [Test]
    public void Every_kind_of_capture_gives_the_same_packets([Values] bool isBigEndian)
    {
        Packet[] packets = Captures.Bursty(20_000, seed: 1);
        var writer = new Captures(isBigEndian);
        byte[][] files =
        [
            writer.Pcap(packets, true), writer.Pcap(packets, false),
            writer.Pcapng(packets), Read.Gzip(writer.Pcapng(packets)),
        ];
        foreach (byte[] file in files)
        {
            Read read = Read.Trace(file, "size = 'any'");
            var seconds = packets.Select(packet => (packet.Nanoseconds - packets[0].Nanoseconds) / 1e9);
            Assert.That(read.Values.SequenceEqual(seconds));
            Assert.That(read.Sizes.SequenceEqual(packets.Select(packet => packet.Bytes)));
        }
    }

    [Test]
    public void Each_interface_and_section_of_a_pcapng_file_has_its_own_clock()
    {
        (Captures little, Captures big) = (new(), new(isBigEndian: true));
        Read read = Read.Trace(
        [
            .. little.Section(), .. little.Interface(), .. little.Interface(resolution: 0x80 + 10, offsetSeconds: 100),
            .. little.PacketBlock(0, 100_250_000, 60), .. little.Block(5, new byte[12]),
            .. little.PacketBlock(1, 512, 60),
            .. big.Section(), .. big.Interface(resolution: 3, offsetSeconds: 1), .. big.PacketBlock(0, 101_000, 60),
        ], "start = 100");
        Assert.That(read.Values, Is.EqualTo(new[] { 0.25, 0.5, 2 }));
        Assert.That(read.Summary.Notes, Has.One.Contains("several interfaces"));
    }

    [Test]
    public void A_capture_that_was_cut_short_says_so_and_a_damaged_one_is_refused()
    {
        byte[] file = new Captures().Pcapng(Captures.Bursty(10, seed: 1));
        Read read = Read.Trace(file[..^7]);
        Assert.That((read.Values.Length, read.Skips), Is.EqualTo((9, "CutShort 1")));
        file[^1]++;
        Assert.That(
            () => Read.Trace(file),
            Throws.TypeOf<ScenarioException>().With.Message.Contains("packet 10: the capture is damaged"));
    }
}
