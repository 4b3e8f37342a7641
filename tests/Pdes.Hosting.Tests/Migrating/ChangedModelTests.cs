namespace Pdes.Hosting.Tests.Migrating;

/// <summary>Models whose LPs or tallies have changed, through the command line.</summary>
[NonParallelizable]
public sealed class ChangedModelTests
{
    [TestCase("AAB", "ab", "it has 4 LPs, and the model now has 3")]
    [TestCase("AABBB", "ab", "it has 4 LPs, and the model now has 5")]
    [TestCase("BBAA", "ab", "LP 0 had the type A and now has B")]
    [TestCase("ABBB", "ab", "LP 1 had the type A and now has B")]
    [TestCase("AAAA", "ab", "LP 2 had the type B and now has A")]
    [TestCase("AACC", "ab", "C.extra is not in it. Mark that field [Added]")]
    [TestCase("AADD", "ab", "D.Migrate threw System.InvalidOperationException")]
    [TestCase("AABB", "ba", "tally number 1 was a and is now b")]
    [TestCase("AABB", "a", "tally number 2, b, is gone")]
    [TestCase("AABB", "abc", "tally number 3, c, is not in it")]
    [TestCase("AABB", "a+cb", "tally number 2 was b and is now c")]
    [TestCase("AABB", "abh", "histogram number 1, h, is not in it")]
    public void A_misfit_is_refused_once_and_nothing_is_overwritten(string kinds, string tallies, string message)
    {
        using var scratch = new Scratch();
        Save(scratch);
        byte[] before = File.ReadAllBytes(scratch["saved/checkpoint.msgpack"]);
        foreach (string protocol in (string[])["sequential", "window"])
        {
            Exit exit = Of(kinds, tallies).Run("resume", scratch["saved"], "--threads", "3", "--protocol", protocol);
            Assert.That(exit.Code, Is.EqualTo(2));
            Assert.That(exit.ErrorLines, Has.One.Contains("does not fit").And.One.Contains(message));
        }

        Assert.That(File.ReadAllBytes(scratch["saved/checkpoint.msgpack"]), Is.EqualTo(before));
    }

    [TestCase("seed=1")]
    [TestCase("seed=1,2")]
    public void A_sweep_refuses_a_point_that_does_not_fit(string vary)
    {
        using var scratch = new Scratch();
        string[] sweep =
        [
            "sweep", Build.Scenario(scratch), "--set", "end=1e15", "--vary", vary, "--protocol", "window",
            "--threads", "2", .. Programs.OneStep, "--out", scratch["out"],
        ];
        Of("AABB", "ab").Run(sweep);
        Exit exit = Of("AACC", "ab").Run(sweep);
        Assert.That(exit.Code, Is.EqualTo(2));
        Assert.That(exit.ErrorLines, Has.One.Contains("C.extra is not in it"));
    }

    [Test]
    public void Additions_start_empty_stay_marked_and_leave_the_digest_alone()
    {
        using var scratch = new Scratch();
        Save(scratch);
        Build extended = Of("AABB", "ab+ch");
        Exit first = extended.Run("resume", scratch["saved"], "--set", "end=20", "--threads", "2");
        Assert.That(first.Error, Does.Contain("1 added tally starts empty; 1 added histogram starts empty"));

        // Each of 4 LPs counts once a tick, from 1.
        Exit resumed = extended.Run("resume", scratch["saved"], "--set", "end=30");
        Exit unbroken = extended.Run("run", scratch["m.toml"], "--set", "end=30");
        Assert.That(Counts(resumed), Is.EqualTo((4 * 29, 4 * 20, 2)));
        Assert.That(Counts(unbroken), Is.EqualTo((4 * 29, 4 * 29, 0)));
        string digest = $"{Of("AABB", "ab").Run("run", scratch["m.toml"], "--set", "end=30").Json["digest"]}";
        Assert.That(new[] { resumed, unbroken }.Select(run => $"{run.Json["digest"]}"), Is.All.EqualTo(digest));
    }

    [Test]
    public void Tallies_that_swap_names_keep_their_places()
    {
        using var scratch = new Scratch();
        Save(scratch);
        Exit Resume(bool keepsPlaces) => new Build(() => new Traded(keepsPlaces)).Run("resume", scratch["saved"]);
        Assert.That(Resume(keepsPlaces: false).Error, Does.Contain("number 1 was a and is now a, formerly b"));
        Assert.That(Resume(keepsPlaces: true).Code, Is.Zero);

        new Build(() => new Traded(keepsPlaces: true)).Run("run", scratch["m.toml"], "--checkpoint", scratch["new"]);
        Assert.That(new Build(() => new Traded(keepsPlaces: true)).Run("resume", scratch["new"]).Code, Is.Zero);
        Exit moved = new Build(() => new Traded(keepsPlaces: false)).Run("resume", scratch["new"]);
        Assert.That(moved.Error, Does.Contain("number 1 was b and is now a."));
    }

    [Test]
    public void Many_calls_to_add_take_two_bytes_each()
    {
        static int BytesFor(int pairs)
        {
            Model model = Runs.Load(_ => new Counting(string.Concat(Enumerable.Repeat("AB", pairs)), "ab"), end: 1);
            return Kernel.ModelShape.Of(model, model.Describe()).Pack().Length;
        }

        Assert.That(BytesFor(20_000) - BytesFor(1), Is.LessThanOrEqualTo(80_000));
    }

    [Test]
    public void Format_2_of_a_users_model_resumes_with_a_warning()
    {
        using var scratch = new Scratch();
        string stored = Path.Combine(Repository.Root, "tests", "Pdes.Hosting.Tests", "stored");
        File.Copy(Path.Combine(stored, "phold.format-2.msgpack"), scratch["checkpoint.msgpack"]);
        var transport = new Transport.SoloTransport();
        var saved = Checkpoints.SavedCheckpoint.TryOpen(scratch["checkpoint.msgpack"], transport, out _)!;
        var resumption = new Running.Resumption(saved.Header.Mark, saved.ReadShare);
        Running.Migration Prepare(string kinds, string tallies) =>
            Running.Migration.Prepare(Runs.Load(_ => new Counting(kinds, tallies), end: 1), resumption, transport, "");

        Assert.That(Prepare("AAAAAAAA", "a+b").IsUnchecked);
        Assert.That(() => Prepare("AAAAAAA", "a"), Throws.Exception.Message.Contains("it has 8 LPs"));
        Assert.That(() => Prepare("CAAAAAAA", "a"), Throws.Exception.Message.Contains("C had another size"));
        Assert.That(() => Prepare("AAAAAAAA", "ab"), Throws.Exception.Message.Contains("tally number 2, b,"));
    }

    static Build Of(string kinds, string tallies) => new(() => new Counting(kinds, tallies));

    static void Save(Scratch scratch) =>
        Of("AABB", "ab").Run("run", Build.Scenario(scratch, end: 10), "--checkpoint", scratch["saved"]);

    static (int A, int C, int Missed) Counts(Exit run)
    {
        int Value(string metric) => (int)(double)run.Json["metrics"]![metric]!["value"]!;
        return (Value("a"), Value("c"), Value("missed"));
    }

    /// <summary>It has an LP for each capital, and makes its tallies in the order of the small letters.</summary>
    sealed class Counting : Model<byte>
    {
        readonly string kinds;
        readonly Tally? a, b, c;
        readonly Histogram? h;

        public Counting(string kinds, string tallies)
        {
            this.kinds = kinds;
            foreach (char name in tallies)
            {
                if (name == '+') BeginAdditions();
                if (name == 'a') a = NewTally();
                if (name == 'b') b = NewTally();
                if (name == 'c') c = NewTally();
                if (name == 'h') h = NewHistogram();
            }
        }

        public static void Tick(ref Context<byte> sim)
        {
            Counting model = sim.Model<Counting>();
            foreach (Tally? tally in (Tally?[])[model.a, model.b, model.c])
                if (tally is { } made) sim.Add(made, 1);
            if (model.h is { } histogram) sim.Count(histogram, 1, sim.Now);
            sim.Send(sim.Self, 1, 0);
        }

        protected override void Build(Layout<byte> layout)
        {
            foreach (char kind in kinds)
            {
                if (kind == 'A') layout.Add(1, _ => new A());
                if (kind == 'B') layout.Add(1, _ => new B());
                if (kind == 'C') layout.Add(1, _ => new C(1));
                if (kind == 'D') layout.Add(1, _ => new D());
            }
        }

        protected internal override void Summarize(Report report)
        {
            report.Count("a", a!.Value);
            if (c is not { } added || h is not { } histogram) return;
            report.Count("c", added);
            bool[] missed = [MissedStart(a.Value), MissedStart(added), MissedStart(histogram)];
            report.Add("missed", new(missed.Count(has => has)));
        }
    }

    sealed class Traded : Model<byte>
    {
        [Formerly("b")]
        readonly Tally a;

        [Formerly("a")]
        readonly Tally b;

        public Traded(bool keepsPlaces)
        {
            (Tally first, Tally second) = (NewTally(), NewTally());
            (b, a) = keepsPlaces ? (first, second) : (second, first);
        }

        protected override void Build(Layout<byte> layout)
        {
            layout.Add(2, _ => new Idle<int>());
            layout.Add(2, _ => new Idle<long>());
        }

        protected internal override void Summarize(Report report)
        {
            report.Count("a", a);
            report.Count("b", b);
        }
    }

    readonly struct Idle<T> : IProcess<byte>
    {
        public void Handle(in byte message, ref Context<byte> sim) => sim.Digest(message);
    }

    readonly struct A : IProcess<byte>
    {
        public void Start(ref Context<byte> sim) => sim.Send(sim.Self, 1, 0);

        public void Handle(in byte message, ref Context<byte> sim) => Counting.Tick(ref sim);
    }

    readonly struct B : IProcess<byte>
    {
        public void Start(ref Context<byte> sim) => sim.Send(sim.Self, 1, 0);

        public void Handle(in byte message, ref Context<byte> sim) => Counting.Tick(ref sim);
    }

    readonly struct C(Int128 extra) : IProcess<byte>
    {
        public void Handle(in byte message, ref Context<byte> sim) => sim.Digest((long)extra);
    }

    readonly struct D : IProcess<byte>, IMigrates<B, D>
    {
        public static D Migrate(B former) => throw new InvalidOperationException();

        public void Handle(in byte message, ref Context<byte> sim) => Counting.Tick(ref sim);
    }
}
