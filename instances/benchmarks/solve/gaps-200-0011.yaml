format: 1
name: generated gap table 11
headways:
  class-1: {class-1: 9.0, class-2: 10.5, class-3: 14.0, class-4: 9.0}
  class-2: {class-1: 9.0, class-2: 10.0, class-3: 11.0, class-4: 5.0}
  class-3: {class-1: 4.5, class-2: 14.5, class-3: 10.0, class-4: 9.5}
  class-4: {class-1: 12.0, class-2: 11.5, class-3: 14.5, class-4: 4.5}
trains:
- {id: class-1, count: 50}
- {id: class-2, count: 50}
- {id: class-3, count: 50}
- {id: class-4, count: 50}
