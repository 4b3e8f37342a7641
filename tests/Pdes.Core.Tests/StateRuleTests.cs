using Pdes.Kernel;
using Pdes.Wording;

namespace Pdes.Core.Tests;

public sealed class StateRuleTests
{
    [TestCase(typeof(WithList), typeof(int), "WithList.Items is a reference", "Use Line<T>")]
    [TestCase(typeof(Nesting), typeof(int), "WithList.Items is a reference", "Use Line<T>")]
    [TestCase(typeof(WithStatic), typeof(int), "WithStatic.Seen is static", "Make it a field")]
    [TestCase(typeof(WithFrozenLine), typeof(int), "WithFrozenLine.Waiting is readonly", "Remove 'readonly'")]
    [TestCase(typeof(int), typeof(WithFrozenLine), "cannot travel in a message", "one by one")]
    public void A_field_that_cannot_be_rolled_back_is_refused_with_the_remedy(
        Type process, Type message, string cause, string remedy) =>
        Assert.That(
            () => StateRules.Check(process.IsPrimitive ? typeof(Plain) : process, message),
            Throws.TypeOf<ModelException>().With.Message.Contains(cause).And.Message.Contains(remedy));

    record struct Plain(long Count);

    record struct WithList(List<int> Items);

    record struct Nesting(WithList Inner);

    readonly record struct WithFrozenLine(Line<int> Waiting);

    struct WithStatic
    {
        public static int Seen { get; set; }
    }
}
