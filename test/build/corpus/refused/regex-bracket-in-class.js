print(/[[a]/.test("a")); // refused: "[" in a class
