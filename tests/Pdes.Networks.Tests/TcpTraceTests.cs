using Pdes.Networks.Controls;

namespace Pdes.Networks.Tests;

/// <summary>
/// TCP traced by hand. A segment takes 100 ms to send, an acknowledgement 40, and the link 1,000 each way. So the
/// handshake is over at 2,080, and a lone segment is acknowledged 2,140 after it was made. "3@4220" is segment 3, made
/// at 4,220 ms. The SYN is the first packet that the port may drop.
/// </summary>
public sealed class TcpTraceTests
{
    [Test]
    public void Slow_start_sends_two_segments_for_each_acknowledgement()
    {
        (string sent, RunResult result) = Trace(window: 2, segments: 6, drops: "");
        Assert.That(sent, Is.EqualTo("0@2080 1@2080 2@4220 3@4220 4@4320 5@4320"));
        Assert.That((result.Value("mean_fct"), result.Value("slowdown_p50")), Is.EqualTo((5.62, 1.0)));
        Assert.That((result.Value("packets"), result.Value("finished_flows")), Is.EqualTo((14, 1)));
    }

    [Test]
    public void The_third_later_segment_brings_a_fast_retransmit()
    {
        (string sent, RunResult result) = Trace(window: 6, segments: 6, drops: "3");
        Assert.That(sent, Does.EndWith("5@2080 1@4520"));
        Assert.That(result.Value("mean_fct"), Is.EqualTo(5.62));
        Assert.That((result.Value("retransmits"), result.Value("timeouts")), Is.EqualTo((1, 0)));
    }

    /// <summary>Two SACKs each let a new segment out. After the third the pipe must drain to half the window.</summary>
    [Test]
    public void Recovery_halves_the_window_and_then_it_grows_by_one_a_round()
    {
        string sent = Trace(window: 8, segments: 20, drops: "2").Sent;
        Assert.That(sent, Does.Contain("7@2080 8@4220 9@4320 0@4420 10@4820 11@6360 12@6460 13@6560 14@6960 15@8500 "
            + "16@8600 17@8700 18@9100 19@9100"));
    }

    [Test]
    public void Sack_repairs_two_holes_in_one_round_trip() =>
        Assert.That(Trace(window: 8, segments: 8, drops: "2, 4").Sent, Does.EndWith("7@2080 0@4420 2@4520"));

    [Test]
    public void A_partial_acknowledgement_repairs_the_last_segment_with_no_time_out() =>
        Assert.That(Trace(window: 6, segments: 6, drops: "2, 7").Sent, Does.EndWith("4@2080 0@4420 5@6560"));

    /// <summary>The first measure of 2,080 gives a timer of three times that.</summary>
    [Test]
    public void The_timer_follows_the_round_trip_and_doubles()
    {
        (string sent, RunResult result) = Trace(window: 1, segments: 1, drops: "2, 3", "tcp.min_rto=1");
        Assert.That((sent, result.Value("timeouts")), Is.EqualTo(("0@20800", 2)));
    }

    [Test]
    public void After_a_time_out_the_window_starts_from_one() => Assert.That(
        Trace(window: 4, segments: 4, drops: "2, 3, 4, 5").Sent, Is.EqualTo("0@12080 1@14220 2@14220 3@16360"));

    [Test]
    public void A_lost_syn_is_sent_again_and_leaves_a_window_of_one() =>
        Assert.That(Trace(window: 4, segments: 3, drops: "1").Sent, Is.EqualTo("0@12080 1@14220 2@14220"));

    [Test]
    public void The_senders_own_port_holds_it_back_and_drops_nothing()
    {
        (string sent, RunResult result) = Trace(window: 4, segments: 4, drops: "", "buffer=200");
        Assert.That((sent, result.Value("lost")), Is.EqualTo(("0@2080 1@2080 2@2180 3@2280", 0)));
    }

    [Test]
    public void The_receivers_window_is_a_limit() => Assert.That(
        Trace(window: 4, segments: 4, drops: "", "tcp.max_window=120").Sent, Is.EqualTo("0@2080 1@2080 2@4220 3@4320"));

    [TestCase("dctcp", 199, "0@2080 1@2080 2@2080! 3@2080!")]
    [TestCase("dctcp", 200, "0@2080 1@2080 2@2080 3@2080!")]
    [TestCase("cubic", 199, "0@2080 1@2080 2@2080 3@2080")]
    public void A_segment_that_finds_more_than_the_threshold_is_marked(string transport, int ecn, string sent) =>
        Assert.That(Trace(4, 4, "", $"ecn={ecn}", $"traffic.0.transport={transport}").Sent, Is.EqualTo(sent));

    /// <summary>The first round has no mark, so alpha is 15/16, and the window of 9 is cut once, to 4.78.</summary>
    [Test]
    public void Dctcp_cuts_by_half_of_alpha_once_a_round() => Assert.That(
        Trace(window: 8, segments: 12, drops: "", "ecn=0", "traffic.0.transport=dctcp").Sent,
        Does.EndWith("7@2080! 8@4220 9@4220! 10@4820 11@4920"));

    [Test]
    public void Dctcps_alpha_settles_at_the_share_of_marks()
    {
        var dctcp = new Dctcp();
        var window = new CongestionWindow(100, 50);
        double deepestCut = 1;
        for (int acked = 1; acked <= 20_000; acked++)
        {
            window.Size = 100;
            var ack = new Acknowledgement { Segments = 1, Acked = acked, Sent = acked + 99, IsMarked = acked % 5 == 0 };
            dctcp.OnAck(ref window, ack);
            if (acked > 19_000) deepestCut = Math.Min(deepestCut, window.Size / 100);
        }

        Assert.That(deepestCut, Is.EqualTo(1 - 0.2 / 2).Within(1e-4));
    }

    /// <summary>From a peak of 1,000 it cuts to 700, and is back after the cube root of 300 / 0.4 seconds.</summary>
    [TestCase(3)]
    [TestCase(9.0856)]
    [TestCase(15)]
    public void Cubic_follows_its_curve_after_a_loss(double seconds)
    {
        var cubic = new Cubic();
        double threshold = cubic.OnLoss(new(1000, 1000), new() { FlightSize = 1000 });
        var window = new CongestionWindow(threshold, threshold);
        for (double now = 0; now < seconds; now += 0.1 / window.Size)
            cubic.OnAck(ref window, new() { Segments = 1, Now = now, SmoothedRtt = 0.1 });
        Assert.That(threshold, Is.EqualTo(700));
        Assert.That(window.Size, Is.EqualTo(1000 + 0.4 * Math.Pow(seconds - 9.0856, 3)).Within(1));
    }

    [Test]
    public void Cubic_that_loses_below_its_peak_levels_off_lower()
    {
        var cubic = new Cubic();
        cubic.OnLoss(new(1000, 1000), new() { FlightSize = 1000 });
        var window = new CongestionWindow(cubic.OnLoss(new(800, 700), new() { FlightSize = 800 }), 560);
        for (double now = 0; now < Math.Cbrt((680 - 560) / 0.4); now += 0.1 / window.Size)
            cubic.OnAck(ref window, new() { Segments = 1, Now = now, SmoothedRtt = 0.1 });
        Assert.That(window.Size, Is.EqualTo(800 * 0.85).Within(1));
    }

    /// <summary>The segments that arrive, with a mark after those that a port has marked.</summary>
    static (string Sent, RunResult Result) Trace(int window, int segments, string drops, params string[] overrides)
    {
        string scheduler = drops.Length == 0 ? "'fifo'" : $"{{ kind = 'dropper', places = [{drops}] }}";
        using var trial = new Trial($$"""
            end = 60
            tick = 1e-3
            rate = 8000
            delay = 1
            tcp = { mss = 60, header = 40, initial_window = {{window}}, min_rto = 10, initial_rto = 10 }
            links = [{ from = 'a', to = 'b', scheduler = {{scheduler}} }, { from = 'b', to = 'a', scheduler = 'fifo' }]
            traffic = [{ from = 'a', to = 'b', transport = 'newreno', bytes = {{60 * segments}} }]
            """)
        { UsesPlugIns = true };
        RunResult result = trial.Record(null, overrides);
        IEnumerable<string> sent = trial.Packets.Where(row => row["kind"] == "data")
            .Select(row => $"{row["number"]}@{row.Ms("created")}{(row["marked"] == "true" ? "!" : "")}");
        return (string.Join(' ', sent), result);
    }
}
