namespace Pdes.Analyzers.Tests.Api;

public sealed class ApiPageTests
{
    static readonly string Page = Path.Combine(Repository.Root, "docs", "api.md");

    [Test]
    public void The_api_page_is_up_to_date() =>
        Assert.That(File.ReadAllText(Page), Is.EqualTo(ApiPage.Make()), $"Make it again with: {ApiPage.Command}");

    [Test]
    public void An_inherited_comment_is_filled_in_and_internals_are_left_out() =>
        Assert.That(
            ApiPage.Make(),
            Does.Contain("`void Add(Tally tally, Int128 amount)` Adds to a tally").And.Not.Contain("RankKernel"));

    [Test, Explicit("It writes into the checkout.")]
    public void Write_the_api_page() => File.WriteAllText(Page, ApiPage.Make());
}
