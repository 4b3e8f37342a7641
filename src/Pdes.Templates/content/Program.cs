return new Pdes.Hosting.Simulator()
    .AddModel("clinics", keys => new Clinics(keys))
    .AddExamples(typeof(Clinics).Assembly, "clinics")
    .Run(args);
