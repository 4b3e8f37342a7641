using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pdes.Kernel;

namespace Pdes.Hosting.Tests.Migrating;

/// <summary>Single values, converted from shapes that have been through their text.</summary>
[NonParallelizable]
public sealed class ConversionTests
{
    [Test]
    public void Fields_go_by_name()
    {
        Assert.That(Convert<Pair, Swapped>(new(A: 1, B: 2)), Is.EqualTo(new Swapped(B: 2, A: 1)));
        Assert.That(Convert<Pair, Reused>(new(A: 1, B: 2)), Is.EqualTo(new Reused(A: 9, B: 2, C: 1)));
        Assert.That(Convert<Pair, Declared>(new(A: 1, B: 2)).ToString(), Is.EqualTo("1 2 0.5 Blue 4"));
    }

    [Test]
    public void Names_that_are_swapped_or_passed_on_are_followed_once()
    {
        Assert.That(Convert<Pair, Traded>(new(A: 1, B: 2)), Is.EqualTo(new Traded(A: 2, B: 1)));
        Assert.That(Convert<Pair, Chained>(new(A: 1, B: 2)), Is.EqualTo(new Chained(C: 1, A: 2)));
        Assert.That(Convert<Pair, Displaced>(new(A: 1, B: 2)), Is.EqualTo(new Displaced(B: 1)));
        Assert.That(Convert<Colour, Hue>(Colour.Red), Is.EqualTo(Hue.Green));
        Assert.That(Convert<Traded, Traded>(new(A: 2, B: 1)), Is.EqualTo(new Traded(A: 2, B: 1)));
        Assert.That(Convert<Chained, Chained>(new(C: 1, A: 2)), Is.EqualTo(new Chained(C: 1, A: 2)));
        Assert.That(Convert<Hue, Hue>(Hue.Green), Is.EqualTo(Hue.Green));
    }

    [Test]
    public void A_swap_is_not_repeated_after_other_changes()
    {
        Assert.That(Convert<Traded, Grown>(new(A: 2, B: 1)), Is.EqualTo(new Grown(C: 5, B: 1, A: 2)));
        Assert.That(Convert<Pair, Grown>(new(A: 1, B: 2)), Is.EqualTo(new Grown(C: 5, B: 1, A: 2)));
        Assert.That(Convert<Traded, Retraded>(new(A: 2, B: 1)), Is.EqualTo(new Retraded(C: 2, B: 1)));
        Assert.That(Convert<Pair, Retraded>(new(A: 1, B: 2)), Is.EqualTo(new Retraded(C: 2, B: 1)));
        Assert.That(Convert<Traded, Pair>(new(A: 2, B: 1)), Is.EqualTo(new Pair(A: 2, B: 1)));
        Assert.That(Convert<Hue, Tint>(Hue.Green), Is.EqualTo(Tint.Green));
        Assert.That(Convert<Colour, Tint>(Colour.Red), Is.EqualTo(Tint.Green));
    }

    [Test]
    public void Marks_that_can_be_read_in_two_ways_are_refused()
    {
        Refused<Pair, Rivals>("its Rivals.A could now be C or D");
        Refused<Pair, Merged>("Merged.B could be its A or its B");
        Refused<Traded, Chained>("its Chained.A could now be");
    }

    [Test]
    public void The_elements_of_tuples_go_by_name_or_else_by_place()
    {
        var named = new Named(new((X: 1, Y: 2)));
        Assert.That(Convert<Named, Turned>(named).Held.Value.X, Is.EqualTo(1));
        Assert.That(Convert<Named, Renamed>(named).Held.Value.Z, Is.EqualTo(2));
    }

    [Test]
    public void Integers_widen_with_their_sign()
    {
        Assert.That(Convert<Box<sbyte>, Box<long>>(new(-3)).Value, Is.EqualTo(-3));
        Assert.That(Convert<Small, Large>(new(uint.MaxValue)).Value, Is.EqualTo(uint.MaxValue));
    }

    [Test]
    public void Members_and_flags_go_by_name()
    {
        Assert.That(Convert<Colour, Paint>(Colour.Red), Is.EqualTo(Paint.Crimson));
        Assert.That(Convert<Rights, Powers>(Rights.Read | Rights.Write), Is.EqualTo(Powers.Read | Powers.Write));
    }

    [Test]
    public void Each_step_of_a_chain_is_taken_once()
    {
        Assert.That(Convert<Pair, Third>(new(1, 2)), Is.EqualTo(new Third(11, 2)));
        Assert.That(Convert<Second, Third>(new(10, 2)), Is.EqualTo(new Third(11, 2)));
        Assert.That(Convert<Third, Third>(new(11, 2)), Is.EqualTo(new Third(11, 2)));
    }

    [Test]
    public void What_does_not_fit_is_refused_with_its_place_and_remedy()
    {
        Refused<Pair, Half>("it has Half.B, which is gone. Mark Half [Dropped(\"B\")]");
        Refused<Half, Pair>("Pair.B is not in it. Mark that field [Added]");
        Refused<Half, Box<long>>("[Formerly(\"A\")]");
        Refused<Box<long>, Box<int>>("Box<Int32>.Value held Int64 and now holds Int32");
        Refused<Box<int>, Box<ulong>>("IMigrates<TFormer, Box<UInt64>>");
        Refused<Box<long>, Box<double>>("held Int64 and now holds Double");
        Refused<Box<Line<long>>, Box<Line<int>>>(".Value held Int64 and now holds Int32");
        Refused<Box<Line<int>>, Box<Slots<int>>>("held Line<Int32> and now holds Slots<Int32>");
        Refused<Box<KeySet<int>>, Box<PriorityLine<int>>>("held KeySet<Int32> and now holds PriorityLine<Int32>");
        Refused<Box<(int, int)>, Box<(int, int, int)>>("held (Int32,Int32) and now holds (Int32,Int32,Int32)");
        Refused<Box<Two>, Box<Four>>("held an array of 2 Int32 and now holds an array of 4 Int32");
        Refused<Paint, Colour>("it has Colour.Crimson, which is gone");
        Refused<Colour, Paint>("it holds the value Green of Paint", Colour.Green);
        Refused<Colour, Paint>("it holds the value 7 of Paint", (Colour)7);
        Refused<Half, Seeded>("Seeded.Stream is a new random stream");
        Refused<Pair, Union>("its fields overlap");
        Refused<Half, TooLarge>("[Added(300)], but that is no Byte");
    }

    [Test]
    public void A_map_whose_keys_would_merge_is_refused()
    {
        using var scratch = new Scratch();
        new Build(() => new Keeper<Pair>(new(1, 2), new(1, 3)))
            .Run("run", Build.Scenario(scratch), "--checkpoint", scratch["saved"]);
        Exit exit = new Build(() => new Keeper<First>(default, default)).Run("resume", scratch["saved"]);
        Assert.That(exit.Code, Is.EqualTo(2));
        Assert.That(exit.Error, Does.Match(@"two keys of \S+\.keys would become the same"));
    }

    static void Refused<TOld, TNew>(string message, TOld value = default)
        where TOld : unmanaged
        where TNew : unmanaged =>
        Assert.That(() => Convert<TOld, TNew>(value), Throws.TypeOf<MisfitException>().With.Message.Contains(message));

    static TNew Convert<TOld, TNew>(TOld value) where TOld : unmanaged where TNew : unmanaged
    {
        Shape stored = StateShapes.Parse(new StateShapes(new ShapeFinder().Of(typeof(TOld)), []).ToText()).Event;
        Conversion convert = new Converter().Between(stored, new ShapeFinder().Of(typeof(TNew)), new("Root", ""));
        TNew converted = default;
        convert(MemoryMarshal.AsBytes([value]), MemoryMarshal.AsBytes(new Span<TNew>(ref converted)), new());
        return converted;
    }

    sealed class Keeper<TKey>(TKey one, TKey other) : Model<byte> where TKey : unmanaged
    {
        protected override void Build(Layout<byte> layout) => layout.Add(1, _ => new Holder(one, other));

        protected internal override void Summarize(Report report)
        {
        }

        struct Holder(TKey one, TKey other) : IProcess<byte>
        {
            KeySet<TKey> keys;

            public void Start(ref Context<byte> sim) => sim.Send(sim.Self, 1, 0);

            public void Handle(in byte message, ref Context<byte> sim)
            {
                keys.Add(one, ref sim);
                keys.Add(other, ref sim);
            }
        }
    }

    [Dropped("B")]
    record struct First(long A);

    enum Colour
    {
        Red,
        Green,
        Blue,
    }

    [Dropped("Green")]
    enum Paint : byte
    {
        Blue,
        [Formerly("Red")]
        Crimson,
    }

    enum Hue
    {
        [Formerly("Green")]
        Red,
        [Formerly("Red")]
        Green,
        Blue,
    }

    enum Tint
    {
        Blue,
        White,
        [Formerly("Green")]
        Red,
        [Formerly("Red")]
        Green,
    }

    [Flags]
    enum Rights
    {
        Read = 1,
        Write = 2,
    }

    [Flags]
    enum Powers
    {
        Run = 1,
        Write = 2,
        Read = 4,
    }

    record struct Box<T>(T Value);

    record struct Small(uint? Value);

    record struct Large(long? Value);

    record struct Half(long A);

    record struct Pair(long A, long B);

    record struct Swapped(long B, long A);

    record struct Reused([Added(9)] long A, long B, [Formerly("A")] long C);

    record struct Traded([Formerly("B")] long A, [Formerly("A")] long B);

    record struct Chained([Formerly("A")] long C, [Formerly("B")] long A);

    record struct Grown([Added(5)] int C, [Formerly("A")] long B, [Formerly("B")] long A);

    record struct Retraded([Formerly("B")][Formerly("A")] long C, [Formerly("A")] long B);

    record struct Rivals([Formerly("A")] long C, [Formerly("A")] long D, long B);

    record struct Merged([Formerly("A")] long B);

    [Dropped("B")]
    record struct Displaced([Formerly("A")] long B);

    record struct TooLarge(long A, [Added(300)] byte B);

    record struct Seeded(long A, [Added] RandomStream Stream);

    record struct Named(Box<(long X, long Y)> Held);

    record struct Turned(Box<(long Y, long X)> Held);

    record struct Renamed(Box<(long X, long Z)> Held);

    record struct Second(long A, long B) : IMigrates<Pair, Second>
    {
        public static Second Migrate(Pair former) => new(10 * former.A, former.B);
    }

    record struct Third(long A, long B) : IMigrates<Second, Third>
    {
        public static Third Migrate(Second former) => new(former.A + 1, former.B);
    }

    readonly struct Declared([Formerly("A")] long captured)
    {
        [Formerly("B")]
        readonly long field = 0;

        [Added(0.5)]
        double Share { get; }

        [Added(Colour.Blue)]
        Colour Colour { get; }

        [field: Added(4)]
        int? Count { get; }

        public override string ToString() => $"{captured} {field} {Share} {Colour} {Count}";
    }

    [StructLayout(LayoutKind.Explicit)]
    record struct Union([field: FieldOffset(0)] long A, [field: FieldOffset(0)] long B);

    [InlineArray(2)]
    struct Two
    {
        int first;
    }

    [InlineArray(4)]
    struct Four
    {
        int first;
    }
}
