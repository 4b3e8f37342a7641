return new Pdes.Hosting.Simulator()
    .AddModel("bank", keys => new BankBranch(keys))
    .AddExamples(typeof(BankBranch).Assembly, "bank")
    .Run(args);
