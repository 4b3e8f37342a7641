using System.Runtime.CompilerServices;
using Pdes.Kernel;
using Pdes.Wording;

namespace Pdes.Core.Tests;

public sealed class StateRuleTests
{
    [TestCase(typeof(WithList), typeof(int), "WithList.Items is a reference", "Use Line<T>")]
    [TestCase(typeof(Nesting), typeof(int), "WithList.Items is a reference", "Use Line<T>")]
    [TestCase(typeof(WithStatic), typeof(int), "WithStatic.Seen is static", "Make it a field")]
    [TestCase(typeof(WithFrozenLine), typeof(int), "WithFrozenLine.Waiting is readonly", "Remove 'readonly'")]
    [TestCase(typeof(WithFrozenLanes), typeof(int), "WithFrozenLanes.Lanes is readonly", "Remove 'readonly'")]
    [TestCase(typeof(Holder<WithFrozenLanes>), typeof(int), "WithFrozenLanes.Lanes is readonly", "Remove 'readonly'")]
    [TestCase(typeof(WithGetter<Line<int>>), typeof(int), "Value is readonly", "make this property a field")]
    [TestCase(typeof(WithGetter<Holder<Timer<int>?>>), typeof(int), "Value is readonly", "make this property a field")]
    [TestCase(typeof(int), typeof(WithFrozenLine), "cannot travel in a message", "one by one")]
    public void A_field_that_cannot_be_rolled_back_is_refused_with_the_remedy(
        Type process, Type message, string cause, string remedy) =>
        Assert.That(
            () => StateRules.Check(process.IsPrimitive ? typeof(Plain) : process, message),
            Throws.TypeOf<ModelException>().With.Message.Contains(cause).And.Message.Contains(remedy));

    [TestCase(typeof(Holder<Two<Line<int>>>))]
    [TestCase(typeof(WithGetter<Two<long>>))]
    [TestCase(typeof(WithGetter<Holder<RandomStream>>))]
    [TestCase(typeof(Holder<Rebuilt>))]
    public void A_field_that_may_keep_its_writes_is_accepted(Type process) =>
        Assert.That(() => StateRules.Check(process, typeof(int)), Throws.Nothing);

    record struct Plain(long Count);

    record struct Holder<T>(T Value);

    readonly record struct Rebuilt(Two<Line<int>> Lanes);

    [InlineArray(2)]
    struct Two<T>
    {
        T first;
    }

    readonly struct WithFrozenLanes()
    {
        public readonly Two<Line<int>> Lanes = new();
    }

    readonly struct WithGetter<T>
    {
        public T Value { get; }
    }

    record struct WithList(List<int> Items);

    record struct Nesting(WithList Inner);

    readonly record struct WithFrozenLine(Line<int> Waiting);

    struct WithStatic
    {
        public static int Seen { get; set; }
    }
}
